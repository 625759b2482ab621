"""Runs the reference solvers beside GA-EAX, elkai and fast-tsp on shuffled instances; prints Markdown tables.

    python3 scripts/bench_reference.py target/debug/tourlab --instances DIR --results FILE
        [--ga-eax PROGRAM] [--peers PYTHON] [--only PART...] [--names INSTANCE...] [--solvers NAME...]
        [--seeds 3] [--together 1]

DIR holds the TSPLIB and National instances, at any depth. PYTHON is an interpreter that has elkai and
fast-tsp. PROGRAM is your own build of GA-EAX, which is called as

    PROGRAM 1 PREFIX 100 30 INSTANCE 0

and must leave its tour on the second line of PREFIX_BestSol. A peer that is not given is left out. Each
run is appended to FILE, and a run that is there already is not made again, so the benchmark can be
made in parts. tourlab measures every tour again. Needs GNU time.
"""

import argparse
import json
import statistics
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

from shuffled_instances import CATALOG, write_shuffled
from timed_runs import append_result, read_results, timed, tour_length

HERE = Path(__file__).parent

# The clustered instances and those with many duplicates come last in each list.
AGAINST_GA_EAX = ["pr2392", "fnl4461", "gr9882", "clustered3000", "nu3496"]
AGAINST_FAST_TSP = ["pr439", "rat783", "pr1002", "pr2392", "fl1577", "clustered1000", "rw1621"]
AGAINST_ELKAI = ["pr439", "rat783", "pr1002", "pr2392", "clustered1000", "lu980"]
LARGE = [("gr9882", 5), ("gr9882", 30), ("pla85900", 60), ("clustered10000", 5), ("ho14473", 5)]
ASYMMETRIC = """br17 ft53 ft70 ftv33 ftv35 ftv38 ftv44 ftv47 ftv55 ftv64 ftv70 ftv170 kro124p p43 rbg323 rbg358
    rbg403 rbg443 ry48p"""
GRAFTING = """burma14 ulysses16 ulysses22 bayg29 bays29 dantzig42 att48 eil51 berlin52 st70 eil76 pr76 gr96 rat99
    kroA100 kroB100 kroC100 eil101 lin105 ch150"""


@dataclass(frozen=True)
class Case:
    part: str
    instance: str
    solver: str
    cores: int = 1
    # Seconds, or "elkai" for the time that elkai took with the same seed, but at most 10.
    limit: str = ""
    seed: int = 0


@dataclass(frozen=True)
class Result:
    length: int
    bound: int | None
    proven: bool
    seconds: float
    cpu_seconds: float
    megabytes: float


def cases() -> Iterator[Case]:
    for name in AGAINST_GA_EAX:
        yield from (Case("eax", name, "ga-eax"), Case("eax", name, "eax"), Case("eax", name, "eax", cores=2))
    for name in AGAINST_FAST_TSP:
        for limit in ("0.1", "1"):
            yield from (Case("fast-tsp", name, solver, limit=limit) for solver in ("fast-tsp", "auto"))
    for name in AGAINST_ELKAI:
        yield from (Case("elkai", name, "elkai"), Case("elkai", name, "auto", limit="elkai"))
    yield from (Case("large", name, "auto", 2, str(seconds)) for name, seconds in LARGE)
    yield from (Case("asymmetric", name, "auto", 2, "10") for name in ASYMMETRIC.split())
    yield from (Case("exact", name, "exact", 1, "60") for name in GRAFTING.split())


def run(case: Case, limit: str, arguments: argparse.Namespace, folder: Path) -> Result:
    file = write_shuffled(case.instance, case.seed, arguments.instances, folder)
    report = {}
    if case.solver == "ga-eax":
        _, seconds, cpu, megabytes = timed([arguments.ga_eax, 1, folder / "ga", 100, 30, file, 0])
        tour = (folder / "ga_BestSol").read_text().splitlines()[1].split()
    elif case.solver in ("elkai", "fast-tsp"):
        driver = HERE / "python_peer_driver.py"
        output, _, cpu, megabytes = timed([arguments.peers, driver, case.solver, file, limit or 0])
        tour, seconds = json.loads(output)["tour"], json.loads(output)["seconds"]
    else:
        command = [arguments.tourlab, "solve", file, "--json", "--algorithm", case.solver]
        command += ["--seed", case.seed, "--jobs", case.cores, *(["--time-limit", limit] if limit else [])]
        output, seconds, cpu, megabytes = timed(command + (["--no-bound"] if case.solver == "eax" else []))
        report = json.loads(output)
        tour = report["tour"]
    length = tour_length(arguments.tourlab, file, tour, folder)
    return Result(length, report.get("lower_bound"), report.get("optimal", False), seconds, cpu, megabytes)


def measure(wanted: list[Case], results: dict[Case, Result], arguments: argparse.Namespace) -> None:
    def make(case: Case) -> None:
        limit = case.limit
        if limit == "elkai":
            peer = results.get(replace(case, solver="elkai", limit=""))
            if not peer:
                return
            limit = f"{min(peer.seconds, 10):.3f}"
        with tempfile.TemporaryDirectory() as folder:
            results[case] = run(case, limit, arguments, Path(folder))
        append_result(arguments.results, case, results[case])

    missing = [case for case in wanted if case not in results]
    later = [case for case in missing if case.limit == "elkai"]
    for batch in ([case for case in missing if case.cores == 1 and case not in later], later):
        with ThreadPoolExecutor(arguments.together) as pool:
            list(pool.map(make, batch))
    for case in missing:
        if case.cores > 1:
            make(case)


def print_tables(wanted: list[Case], results: dict[Case, Result]) -> None:
    """Means over the seeds. Gaps are to the optimum, or else (marked *) to the shortest tour in any run."""
    part = None
    for row in dict.fromkeys(replace(case, seed=0) for case in wanted if case in results):
        if row.part != part:
            part = row.part
            print(f"\n### {part}\n")
            print("| Instance | Solver | Cores | Limit | Gap % | Worst % | Bound % | Proven ", end="")
            print("| Seconds | Longest | CPU seconds | MB |\n" + "| --- " * 12 + "|")
        runs = [results[case] for case in wanted if case in results and replace(case, seed=0) == row]
        known = CATALOG.get(row.instance)
        shortest = min(result.length for case, result in results.items() if case.instance == row.instance)
        best = int(known["tsplib_best"]) if known else shortest
        gaps = [100 * (result.length / best - 1) for result in runs]
        bounds = [100 * (result.bound / best - 1) for result in runs if result.bound is not None]
        seconds = [result.seconds for result in runs]
        cells = [
            *(row.instance + ("" if known else "*"), row.solver, row.cores, row.limit),
            *(f"{statistics.mean(gaps):.4f}", f"{max(gaps):.4f}"),
            f"{statistics.mean(bounds):.2f}" if bounds else "",
            f"{sum(result.proven for result in runs)}/{len(runs)}",
            *(f"{statistics.mean(seconds):.2f}", f"{max(seconds):.2f}"),
            f"{statistics.mean(result.cpu_seconds for result in runs):.2f}",
            f"{max(result.megabytes for result in runs):.0f}",
        ]
        print(f"| {' | '.join(map(str, cells))} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tourlab", type=Path)
    parser.add_argument("--instances", type=Path, required=True)
    parser.add_argument("--results", type=Path, required=True)
    parser.add_argument("--ga-eax", type=Path)
    parser.add_argument("--peers", type=Path)
    parser.add_argument("--only", nargs="+", choices=sorted({case.part for case in cases()}))
    parser.add_argument("--names", nargs="+", help="run these instances alone")
    parser.add_argument("--solvers", nargs="+", choices=sorted({case.solver for case in cases()}))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--together", type=int, default=1, help="how many one-core runs to make at once")
    arguments = parser.parse_args()

    results = read_results(arguments.results, Case, Result)
    programs = {"ga-eax": arguments.ga_eax, "elkai": arguments.peers, "fast-tsp": arguments.peers}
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
