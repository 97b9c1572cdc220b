"""hiprec 1.0.0 wrote release_1_0.pickle: an instance of each public class by its name, and all public names.

It must load for ever: never write it again.
"""

import io
import pickle
import subprocess
import sys
from fractions import Fraction
from importlib import import_module
from pathlib import Path

import pytest

import hiprec
from hiprec import PowerWall, crosscheck, fd

from support import assert_ball

FILE = Path(__file__).with_name("release_1_0.pickle")
TRUE_G = "0.24327969878182368434608402420349246"
PUBLIC = [getattr(module, name) for module in (hiprec, fd, crosscheck) for name in module.__all__]
CLASSES = {cls.__name__: cls for cls in PUBLIC if isinstance(cls, type)}


class Subclass(PowerWall):
    pass


@pytest.fixture(scope="module")
def old():
    return pickle.loads(FILE.read_bytes())


def round_trip(value, protocol):
    """Return a copy, and the modules of hiprec that its pickle names."""
    named = set()

    class Watching(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(module)
            return super().find_class(module, name)

    pickler = pickle.Pickler(file := io.BytesIO(), protocol)
    pickler.dispatch_table = {}  # Dask, once imported, registers a way of its own for all exceptions.
    pickler.dump(value)
    twin = Watching(io.BytesIO(file.getvalue())).load()
    return twin, {module for module in named if module.startswith("hiprec")}


def test_an_old_pickle_loads_before_hiprec_is_imported():
    script = "import pickle, sys; print(pickle.load(open(sys.argv[1], 'rb'))['PowerSumWall'])"
    run = subprocess.run([sys.executable, "-c", script, FILE], capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("z^2 + 3*z^6\n", "")


def test_old_objects_have_todays_classes_and_print(old):
    assert all(function in PUBLIC for function in old["functions"])
    for name in old.keys() - {"functions"}:
        assert type(old[name]) is CLASSES[name]
        assert all([repr(old[name]), str(old[name])])


def test_old_objects_keep_their_values_and_work(old):
    assert {old["PowerWall"], old["Green"].wall} == {PowerWall(6)}
    again = hiprec.green(old["PowerWall"], 2, "0.5", digits=10)
    for g in old["Green"].g, old["GreenBasis"].g, old["ResultArray"].g[1], old["Table"][0]["g"], again.g:
        assert_ball(g, TRUE_G, 10)
    for g in old["FloatGreen"].g, old["FloatGreenBasis"].g[0], old["Estimate"]:
        assert float(g) == pytest.approx(float(TRUE_G), rel=1e-9)
    assert float(old["Pade"](2)) == pytest.approx(float(TRUE_G), rel=0.1)
    assert (old["Stress"].T00, old["Endpoints"].kappa_L) == (None, Fraction(3, 2))
    assert hiprec.verify(old["Table"])
    assert old["Verification"].failures[0].quantity == "g"
    report = old["CheckReport"]
    assert (report.failed, report.worst[0].value) == (1, "0.25")
    assert all([report.to_text(), report.to_json(), report.to_csv(), report.to_junit()])
    assert (old["InputError"].argument, str(old["InputError"])) == ("alpha", "alpha = -1: must be positive")


@pytest.mark.parametrize("protocol", [0, 2, pickle.HIGHEST_PROTOCOL])
def test_new_pickles_name_one_stable_module(old, protocol):
    for name in old.keys() - {"functions"}:
        twin, modules = round_trip(old[name], protocol)
        assert (type(twin), repr(twin), modules) == (CLASSES[name], repr(old[name]), {"hiprec.pickles"})


@pytest.mark.parametrize("name", sorted(CLASSES))
def test_every_public_class_is_portable(name):
    assert CLASSES[name].__reduce_ex__ is PowerWall.__reduce_ex__, "decorate it with hiprec.pickles.portable"


def test_a_users_subclass_stays_itself():
    assert Subclass(6).__reduce_ex__(4)[1] == (Subclass,)


def test_no_other_module_is_made_up():
    with pytest.raises(ModuleNotFoundError):
        import_module("hiprec.core.nothing")
    assert not hasattr(import_module("hiprec.core.green"), "widen")
