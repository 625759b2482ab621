"""Runs `tourlab solve` beside Concorde's Held-Karp bound and LKH's large tours; prints Markdown tables.

    python3 scripts/bench_large.py target/debug/tourlab --results FILE [--concorde PROGRAM] [--peers PYTHON]
        [--only PART...] [--names INSTANCE...] [--solvers NAME...] [--seeds 1]

The instances are generated and shuffled. PROGRAM is your own build of Concorde, whose option -I solves the
subtour LP. PYTHON is an interpreter that has elkai, whose LKH makes one trial with POPMUSIC candidates. In
the part `tours`, tourlab gets a fifth of the CPU time that LKH took. A peer that is not given is left out.
Each run is appended to FILE, and a run that is there already is not made again, so the benchmark can be
made in parts. tourlab measures LKH's tours. Needs GNU time.
"""

import argparse
import json
import math
import random
import re
import statistics
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from shuffled_instances import clustered, with_points
from timed_runs import append_result, read_results, timed, tour_length

SIDE = 1_000_000
SHARE_OF_LKH = 0.2

AGAINST_CONCORDE = ["uniform10000", "clustered10000", "rows10000", "grid10000", "duplicates10000"]
# Their Held-Karp bound is the optimum, so they need no peer.
LINES = ["line1500", "line10000"]
AGAINST_OWN_TOUR = ["uniform100000", "clustered100000", "islands100000"]
AGAINST_LKH = ["uniform50000", "uniform100000", "clustered50000", "clustered100000"]

LKH_DRIVER = """
import sys, elkai
parameters = "PROBLEM_FILE = :stdin:\\nRUNS = 1\\nMAX_TRIALS = 1\\n"
parameters += "CANDIDATE_SET_TYPE = POPMUSIC\\nINITIAL_PERIOD = 100\\n"
print(*elkai._elkai.solve_problem(parameters, open(sys.argv[1]).read()))
"""


def uniform(cities: int, draw: random.Random) -> list[str]:
    return [f"{draw.randrange(SIDE)} {draw.randrange(SIDE)}" for _ in range(cities)]


def islands(cities: int, draw: random.Random) -> list[str]:
    """Clusters of a hundred cities that stay apart at any size, while those of `clustered` come to overlap."""
    centers = [(draw.randrange(SIDE), draw.randrange(SIDE)) for _ in range(cities // 100)]
    spread = SIDE / math.sqrt(cities)
    around = draw.choices(centers, k=cities)
    return [f"{round(draw.gauss(x, spread))} {round(draw.gauss(y, spread))}" for x, y in around]


def line(cities: int, draw: random.Random) -> list[str]:
    return [f"{x} 0" for x in draw.sample(range(SIDE), cities)]


def rows(cities: int, draw: random.Random) -> list[str]:
    """Twenty parallel lines."""
    return [f"{draw.randrange(SIDE)} {draw.randrange(20) * SIDE // 20}" for _ in range(cities)]


def grid(cities: int, draw: random.Random) -> list[str]:
    """A square grid without a fifth of its points, since a full one's spanning tree is as long as its tour."""
    side = math.isqrt(cities * 5 // 4)
    return [f"{point % side * 100} {point // side * 100}" for point in draw.sample(range(side**2), cities)]


def duplicates(cities: int, draw: random.Random) -> list[str]:
    """Four cities at a point, on average."""
    return draw.choices(uniform(cities // 4, draw), k=cities)


GENERATORS: dict[str, Callable[[int, random.Random], list[str]]] = {
    "clustered": lambda cities, _: clustered(cities),
    **{generator.__name__: generator for generator in (uniform, islands, line, rows, grid, duplicates)},
}


def write_instance(name: str, seed: int, folder: Path) -> Path:
    """The name fixes the cities, and the seed their order."""
    family = name.rstrip("0123456789")
    cities = int(name.removeprefix(family))
    points = GENERATORS[family](cities, random.Random(cities))
    path = folder / f"{name}.tsp"
    path.write_text(f"NAME : {name}\n{with_points(points, 'EUC_2D', random.Random(seed))}EOF\n")
    return path


def held_karp_estimate(cities: int) -> float:
    """Johnson, McGeoch and Rothberg's (1996) expected Held-Karp bound of uniform cities in a square."""
    ratio = 0.70805 + 0.52229 / cities**0.5 + 1.31572 / cities - 3.07474 / cities**1.5
    return float(ratio * math.sqrt(cities) * SIDE)


@dataclass(frozen=True)
class Case:
    part: str
    instance: str
    solver: str
    cores: int = 1
    # Seconds, or "lkh" for a share of the CPU time that LKH took with the same seed.
    limit: str = ""
    seed: int = 0


@dataclass(frozen=True)
class Result:
    length: int | None
    bound: float | None
    seconds: float
    cpu_seconds: float
    megabytes: float


def cases() -> Iterator[Case]:
    for name in AGAINST_CONCORDE:
        yield from (Case("bounds", name, "concorde"), Case("bounds", name, "auto", limit="10"))
    yield from (Case("bounds", name, "auto", limit="10") for name in LINES)
    yield from (Case("large-bounds", name, "auto", 2, "60") for name in AGAINST_OWN_TOUR)
    for name in AGAINST_LKH:
        yield from (Case("tours", name, "lkh"), Case("tours", name, "auto", limit="lkh"))
    yield Case("million", "uniform1000000", "auto", 2, "120")


def run(case: Case, limit: str, arguments: argparse.Namespace, folder: Path) -> Result:
    file = write_instance(case.instance, case.seed, folder)
    if case.solver == "concorde":
        # It leaves working files where it runs.
        output, *costs = timed([arguments.concorde.resolve(), "-I", "-s", case.seed, file], folder)
        found = re.search(r"^Bound: *([\d.]+)", output, re.MULTILINE)
        if not found:
            raise SystemExit(f"error: Concorde gave no bound for {case.instance}\n{output}")
        return Result(None, float(found[1]), *costs)
    if case.solver == "lkh":
        output, *costs = timed([arguments.peers, "-c", LKH_DRIVER, file])
        return Result(tour_length(arguments.tourlab, file, output.split(), folder), None, *costs)
    command = [arguments.tourlab, "solve", file, "--json", "--seed", case.seed]
    output, *costs = timed([*command, "--jobs", case.cores, "--time-limit", limit])
    report = json.loads(output)
    return Result(report["length"], report.get("lower_bound"), *costs)


def measure(wanted: list[Case], results: dict[Case, Result], arguments: argparse.Namespace) -> None:
    for case in (case for case in wanted if case not in results):
        limit = case.limit
        if limit == "lkh":
            peer = results.get(replace(case, solver="lkh", limit=""))
            if not peer:
                continue
            limit = f"{SHARE_OF_LKH * peer.cpu_seconds:.2f}"
        with tempfile.TemporaryDirectory() as folder:
            results[case] = run(case, limit, arguments, Path(folder))
        append_result(arguments.results, case, results[case])


def percent_above(value: float | None, base: float | None) -> float | None:
    return 100 * (value / base - 1) if value and base else None


def figures(case: Case, results: dict[Case, Result]) -> dict[str, float | None]:
    """The columns of one of tourlab's runs, in the table of its part."""
    ours = results[case]
    columns: dict[str, float | None] = {}
    if case.part == "bounds":
        peer = results.get(replace(case, solver="concorde", limit=""))
        columns["Bound above Held-Karp %"] = percent_above(ours.bound, peer.bound if peer else None)
        columns["Concorde's CPU seconds"] = peer.cpu_seconds if peer else None
    elif case.part == "tours":
        peer = results.get(replace(case, solver="lkh", limit=""))
        columns["Tour above LKH's %"] = percent_above(ours.length, peer.length if peer else None)
        columns["LKH's CPU seconds"] = peer.cpu_seconds if peer else None
    elif case.part == "million":
        estimate = held_karp_estimate(int(case.instance.removeprefix("uniform")))
        columns["Tour above the Held-Karp estimate %"] = percent_above(ours.length, estimate)
    columns["Tour above its bound %"] = percent_above(ours.length, ours.bound)
    return columns | {"Seconds": ours.seconds, "CPU seconds": ours.cpu_seconds, "MB": ours.megabytes}


def print_tables(wanted: list[Case], results: dict[Case, Result]) -> None:
    """Means over the seeds. A cell is empty if some run has no figure for it."""
    made = [case for case in wanted if case.solver == "auto" and case in results]
    part = None
    for row in dict.fromkeys(replace(case, seed=0) for case in made):
        runs = [figures(case, results) for case in made if replace(case, seed=0) == row]
        if row.part != part:
            part = row.part
            print(f"\n### {part}\n\n| Instance | Cores | {' | '.join(runs[0])} |")
            print("| --- " * (2 + len(runs[0])) + "|")
        cells = [row.instance, str(row.cores)]
        for column in runs[0]:
            values = [value for columns in runs if (value := columns[column]) is not None]
            digits = 3 if column.endswith("%") else 1
            cells.append(f"{statistics.mean(values):.{digits}f}" if len(values) == len(runs) else "")
        print(f"| {' | '.join(cells)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tourlab", type=Path)
    parser.add_argument("--results", type=Path, required=True)
    parser.add_argument("--concorde", type=Path)
    parser.add_argument("--peers", type=Path)
    parser.add_argument("--only", nargs="+", choices=sorted({case.part for case in cases()}))
    parser.add_argument("--names", nargs="+", help="run these instances alone")
    parser.add_argument("--solvers", nargs="+", choices=sorted({case.solver for case in cases()}))
    parser.add_argument("--seeds", type=int, default=1)
    arguments = parser.parse_args()

    results = read_results(arguments.results, Case, Result)
    programs = {"concorde": arguments.concorde, "lkh": arguments.peers}
    wanted = [
        replace(case, seed=seed)
        for case in cases()
        for seed in range(1, arguments.seeds + 1)
        if case.part in (arguments.only or [case.part])
        and case.instance in (arguments.names or [case.instance])
        and case.solver in (arguments.solvers or [case.solver])
    ]
    measure([case for case in wanted if programs.get(case.solver, arguments.tourlab)], results, arguments)
    print_tables(wanted, results)


if __name__ == "__main__":
    main()
