from hiprec.tables.run.request import read_request


def sizes(workers, **inputs):
    return {len(task.points) for task in read_request("stress", None, 5, inputs).tasks(workers)}


def test_many_walls_with_few_points_make_small_tasks():
    # A cluster hands back only whole tasks, so large ones would delay progress and the journal.
    assert max(sizes(2, alpha="1:2:300", z="1:2:10")) < 30


def test_a_dense_wall_is_not_cut_more_than_the_workers_need():
    assert sizes(2, alpha="1:2:30", z="1:2:700") == {700}
    assert sizes(2, alpha=6, z="1:2:6000") == {1000}
    assert sizes(1, alpha=6, z="1:2:6000") == {6000}
