import errno
import os

import pytest

from hiprec import InputError
from hiprec.files.atomic import atomic_file


def write(path, failure=None):
    with atomic_file(path) as file:
        file.write(b"new")
        if failure:
            raise failure


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "No space left"), InputError)],
)
def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, failure, raised):
    (tmp_path / "table").write_text("old")
    with pytest.raises(raised):
        write(tmp_path / "table", failure)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX links, modes and pipes")
def test_links_modes_and_pipes_are_kept(tmp_path):
    (tmp_path / "table").touch(mode=0o600)
    (tmp_path / "link").symlink_to("table")
    write(tmp_path / "link")
    assert (tmp_path / "table").read_text() == "new"
    assert (tmp_path / "table").stat().st_mode & 0o777 == 0o600

    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write(tmp_path / "pipe")
        assert reader.read() == b"new"
