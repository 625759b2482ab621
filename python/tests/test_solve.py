import itertools
import json
import multiprocessing
import os
import pickle
import re
import signal
import subprocess
import sys
import threading

import numpy as np
import pandas as pd
import polars as pl
import pytest
import tourlab
from tourlab import solve, solve_many

XY = np.random.default_rng(1).random((8, 2))
WEIGHTS = np.random.default_rng(2).integers(1, 100, (7, 7))
CITIES = list("ABCDEFG")


def distances(points):
    return np.linalg.norm(points[:, None] - points, axis=2)


def length(weights, order, closed=True):
    return sum(weights[a, b] for a, b in itertools.pairwise([*order, order[0]] if closed else order))


def brute_force(weights, closed=True, keep=lambda order: True):
    orders = itertools.permutations(range(len(weights)))
    return min(length(weights, order, closed) for order in orders if keep(order))


def test_points_are_solved_unrounded_and_proven_with_no_files_left():
    found = solve(points=XY)
    assert found.optimal and found.length == found.lower_bound == pytest.approx(brute_force(distances(XY)))
    assert length(distances(XY), found.tour) == pytest.approx(found.length)
    assert [solve(XY).length, solve(distances(XY)).length] == pytest.approx([found.length] * 2)
    assert os.listdir() == []


@pytest.mark.parametrize(
    "form",
    [
        *(lambda m, t=t: m.astype(t) for t in ("u1", "i2", ">i4", "u8", "f2", "f4", "g", object)),
        np.asfortranarray,
        np.ndarray.tolist,
        lambda m: np.kron(m, np.ones((2, 3)))[::2, ::3],
        lambda m: np.where(np.eye(7), np.nan, m),
        pd.DataFrame,
        pl.DataFrame,
    ],
)
def test_every_form_of_an_asymmetric_matrix_gives_the_shortest_tour(form):
    found = solve(matrix=form(WEIGHTS))
    assert found.length == length(WEIGHTS, found.tour) == brute_force(WEIGHTS)
    assert found.names is None


def test_large_whole_weights_are_summed_exactly():
    found = solve(matrix=WEIGHTS + 10**16)
    assert found.length == int(brute_force(WEIGHTS)) + 7 * 10**16


def test_labels_name_the_cities_and_put_the_columns_in_order():
    frame = pd.DataFrame(WEIGHTS, index=CITIES, columns=CITIES)
    for form in (frame[CITIES[::-1]], frame.reset_index(), pl.from_pandas(frame)):
        found = solve(matrix=form, from_city="C")
        assert found.length == brute_force(WEIGHTS)
        assert found.names == [CITIES[row] for row in found.tour] and found.names[0] == "C"


def test_a_frame_of_degrees_is_measured_on_the_globe():
    frame = pd.DataFrame({"lon": [0.0, 90.0], "town": ["a", "b"], "lat": [0.0, 0.0]})
    found = solve(points=frame)
    assert found.length == pytest.approx(np.pi * 6371e3, rel=2e-3) and found.names == ["a", "b"]
    assert solve(points=[[0, 0], [90, 0]], read_as="lon-lat").length == found.length


def test_paths_fixed_edges_and_missing_edges_agree_with_brute_force():
    assert solve(matrix=WEIGHTS, open=True).length == brute_force(WEIGHTS, False)
    path = solve(matrix=WEIGHTS, from_city=2, to_city=0)
    assert path.open and (path.tour[0], path.tour[-1]) == (2, 0)
    assert path.length == brute_force(WEIGHTS, False, lambda order: (order[0], order[-1]) == (2, 0))
    fixed = brute_force(WEIGHTS, keep=lambda order: order[:2] == (3, 5))
    assert solve(matrix=WEIGHTS, fixed_edges=[(3, 5)]).length == fixed
    sparse = np.where(WEIGHTS < 20, np.inf, WEIGHTS)
    for form in (sparse, np.ma.masked_less(WEIGHTS, 20), np.where(WEIGHTS < 20, sys.maxsize, WEIGHTS)):
        assert solve(matrix=form).length == brute_force(sparse)
    sparse[4] = np.inf
    with pytest.raises(tourlab.NoTourError, match="no tour exists.*city 4"):
        solve(matrix=sparse)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({}, TypeError, "exactly one"),
        ({"points": XY, "matrix": WEIGHTS}, TypeError, "exactly one"),
        ({"instance": 7}, TypeError, "found int"),
        ({"instance": "no-such.csv"}, ValueError, "no-such.csv"),
        ({"instance": np.ones((3, 3))}, ValueError, "3 points or a matrix"),
        ({"points": []}, ValueError, "empty"),
        ({"points": XY.T}, ValueError, "transpose"),
        ({"points": [[0, 1], [2, np.nan]]}, ValueError, "points[1, 1] is nan"),
        ({"points": [[0, 1], [2]]}, ValueError, "points[1] has 1 entries"),
        ({"points": [[0, 1], [2, "x"]]}, TypeError, "points[1, 1] is 'x'"),
        ({"points": XY * 1j}, TypeError, "complex"),
        ({"points": [[100, 0]], "read_as": "lat-lon"}, ValueError, "points[0, 0] is 100"),
        ({"matrix": XY}, ValueError, "points="),
        ({"matrix": [[0, 1], [-2, 0]]}, ValueError, "matrix[1, 0] is -2"),
        ({"matrix": np.broadcast_to(1.0, (10**5, 10**5))}, ValueError, "limit is 20000"),
        ({"matrix": pd.DataFrame(WEIGHTS, CITIES, list("ABCDEFX"))}, ValueError, "'G' has no column"),
        ({"matrix": WEIGHTS, "metric": "euclidean"}, ValueError, "no coordinates"),
        ({"points": XY, "names": ["a"]}, ValueError, "1 names for 8"),
        ({"points": XY, "from_city": 8}, ValueError, "from_city: there is no city 8"),
        ({"points": XY, "start": [0, 1, 2, 3, 4, 5, 6, 6]}, ValueError, "repeats city 6 and misses city 7"),
        ({"points": XY, "start": range(1, 9)}, ValueError, "start[7] is 8"),
        ({"instance": "wxp20", "start": range(5)}, ValueError, "start has 5 cities"),
        ({"points": XY, "time_limit": float("nan")}, ValueError, "time_limit"),
        ({"points": XY, "seed": 1.5}, TypeError, "seed"),
        ({"points": XY, "jobs": 0}, ValueError, "jobs"),
        ({"points": XY, "algorithm": "aex"}, ValueError, 'did you mean "eax"'),
        ({"points": XY, "algorithm": "eax", "parameters": {"population": 1}}, ValueError, "population"),
        ({"points": XY, "algorithm": "ocga", "open": True}, ValueError, "cannot honor"),
        ({"points": XY, "callback": 1}, TypeError, "callback"),
    ],
)
def test_bad_input_names_its_place_and_cause(arguments, error, words):
    with pytest.raises(error, match=re.escape(words)):
        solve(**arguments)


def test_half_a_matrix_gets_a_warning():
    with pytest.warns(UserWarning, match="one side of its diagonal"):
        solve(matrix=np.tril(WEIGHTS))


def test_a_catalog_instance_has_its_gap_and_a_start_is_never_lost():
    best = solve("wxp20", metric="euclidean")
    assert best.length == pytest.approx(24.5222, abs=1e-4) and best.gap_percent == pytest.approx(0, abs=1e-3)
    again = solve("wxp20", metric="euclidean", algorithm="nearest-neighbor", start=best.tour)
    assert again.length == best.length
    assert solve("wxp20", metric="euclidean", open=True).best_known is None


def test_a_callback_sees_each_improvement_and_can_stop_or_raise():
    points, seen = np.random.default_rng(3).random((400, 2)), []
    found = solve(points=points, bound=False, callback=seen.append)
    lengths = [progress.length for progress in seen]
    assert lengths == sorted(set(lengths), reverse=True) and lengths[-1] == pytest.approx(found.length)
    stopped = solve(points=points, time_limit=600, callback=lambda progress: True)
    assert stopped.stop_reason == "cancelled" and stopped.length == pytest.approx(lengths[0])
    with pytest.raises(ZeroDivisionError):
        solve(points=points, time_limit=600, callback=lambda progress: 1 / 0)


def test_other_threads_run_during_a_search_and_ctrl_c_ends_it():
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        solve(points=np.random.default_rng(4).random((5000, 2)), time_limit=600)


def test_a_batch_gives_what_single_calls_do_on_any_threads():
    batch = np.random.default_rng(5).random((6, 40, 2))
    tours = [solve(points=points, jobs=1).tour.tolist() for points in batch]
    assert [found.tour.tolist() for found in solve_many(points=batch, jobs=3)] == tours
    with open("set.txt", "w") as file:
        for points, tour in zip(batch, tours, strict=True):
            print(*points.ravel(), "output", *np.add([*tour, tour[0]], 1), file=file)
    assert [found.tour.tolist() for found in solve_many("set.txt")] == tours
    assert solve_many(points=[]) == []
    with pytest.raises(ValueError, match=re.escape("matrix[1][0, 1] is nan")):
        solve_many(matrix=[WEIGHTS, [[0, np.nan], [1, 0]]])


def test_solving_works_after_a_fork_and_solutions_can_be_pickled():
    here = solve(XY)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(solve, (XY,)).get(60).length == here.length
    with pytest.raises(ValueError, match="pickled"):
        pickle.loads(pickle.dumps(here)).svg()


def test_a_solution_draws_and_saves_itself_but_not_over_its_instance():
    found = solve(points=XY, names=["<b>", *CITIES])
    assert "&lt;b&gt;" in found._repr_svg_() and solve(matrix=WEIGHTS)._repr_svg_() is None
    found.save("route.csv")
    assert pd.read_csv("route.csv")["city"].tolist() == [*found.tour, 0]
    with pytest.raises(ValueError, match="own file"):
        solve("route.csv", read_as="points").save("route.csv")


def test_the_command_is_the_same_program():
    command = [os.path.join(os.path.dirname(sys.executable), "tourlab"), "solve"]
    printed = subprocess.run([*command, "wxp20", "--json"], capture_output=True, check=True).stdout
    assert json.loads(printed)["length"] == solve("wxp20").length
    assert subprocess.run([*command, "no-such.csv"], check=False).returncode == 2


def test_a_files_tour_indexes_its_rows_whatever_their_numbers():
    pd.DataFrame({"id": [8, 3, 5, 1, 7, 2, 6, 4], "x": XY[:, 0], "y": XY[:, 1]}).to_csv("x.csv", index=False)
    found = solve("x.csv")
    assert found.tour[0] == 0 and length(distances(XY), found.tour) == pytest.approx(solve(XY).length)
    assert solve("x.csv", algorithm="nearest-neighbor", start=found.tour).length == found.length
    assert solve("x.csv", from_city=2, to_city="7").tour[[0, -1]].tolist() == [2, 4]


def test_a_frames_titles_and_labels_decide_how_it_is_read():
    square = pd.DataFrame(
        {"id": range(4), "x": [0, 9, 9, 0], "y": [0, 0, 9, 9], "kind": "shop"}, index=list("abcd")
    )
    assert solve(square).length == 36 and solve(square, from_city="b").names[0] == "b"
    assert solve(pd.DataFrame({"storeLat": [0, 0], "store_lon": [0, 90]})).length > 1e7
    best = brute_force(WEIGHTS)
    assert solve(pd.DataFrame(WEIGHTS, CITIES, CITIES).reset_index()).length == best
    assert solve(matrix=pd.DataFrame(WEIGHTS, np.arange(7.0)).iloc[::-1]).length == best
    with pytest.raises(ValueError, match="'5' has no column"):
        solve(matrix=pd.DataFrame(WEIGHTS).iloc[[1, 2, 3, 5], :4])
    nulls = np.where(WEIGHTS < 20, None, WEIGHTS).tolist()
    for frame in (pl.DataFrame(nulls, orient="row"), pd.DataFrame(nulls, dtype="Int64")):
        assert solve(matrix=frame).length == solve(matrix=nulls).length != best
