"""Times the proofs of `exact` beside Concorde's on shuffled instances; prints Markdown tables.

    python3 scripts/bench_proofs.py target/debug/tourlab --instances DIR --results FILE
        [--concorde PROGRAM] [--only PART...] [--names INSTANCE...] [--solvers NAME...]
        [--seeds 3] [--time-limit 100] [--count 500]

    tsplib     25 TSPLIB instances, which DIR holds at any depth
    fresh      uniform-N and clusters-N of 300 to 1,000 cities, a new instance for each seed
    cores      one core against two, on --names or else on the instances that took over 5 s on one core
               in FILE (the five slowest if none did)
    agreement  --count small random instances, each of which both solvers must prove

PROGRAM is your own build of Concorde, which is left out if it is not given. Each run is appended to FILE,
and a run that is there already with the same time limit is not made again, so a new build of tourlab
needs a FILE without the old build's runs. tourlab measures every tour again. The exit status is 1 if a
lower bound or a proven length is above the catalog's optimum or any tour's length, or if a proof is missing
in `agreement`; those instances are written beside FILE. Needs GNU time and timeout.
"""

import argparse
import json
import random
import re
import signal
import statistics
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from shuffled_instances import CATALOG, FAMILIES, write_shuffled
from timed_runs import append_result, read_results, timed, tour_length

PARTS = ["tsplib", "fresh", "cores", "agreement"]
SOLVERS = ["exact", "concorde"]
TSPLIB = """pr76 ch150 d198 kroA200 ts225 pr226 gr229 gil262 a280 pr299 lin318 rd400 fl417 pr439 pcb442 d493
    att532 u574 rat575 p654 d657 u724 rat783 pr1002 pr2392"""
FRESH = [f"{family}-{cities}" for family in ("uniform", "clusters") for cities in (300, 500, 700, 1000)]
# The published optimum of d657 depends on rounding, as docs/instances.md explains. Concorde proves this one.
OPTIMA_IN_DOUBLE_PRECISION = {"d657": 48913}
# `cores` takes the instances that needed more seconds than this on one core, or else the slowest few.
SLOW_SECONDS = 5
SLOWEST_INSTANCES = 5
# GNU time reports hundredths of a second, and a ratio needs times above zero.
CLOCK_RESOLUTION = 0.01
# The exit status of `timeout` when it has killed its command.
KILLED = 128 + signal.SIGKILL


@dataclass(frozen=True)
class Case:
    """One run. It names no part, so that `cores` reuses the one-core runs of the others."""

    instance: str
    seed: int
    limit: float
    solver: str = "exact"
    cores: int = 1


@dataclass(frozen=True)
class Result:
    # None if Concorde was killed at the time limit.
    length: int | None
    bound: int | None
    proven: bool
    seconds: float
    cpu_seconds: float
    megabytes: float
    # Branch-and-bound nodes, which only Concorde reports.
    nodes: int | None = None


Results = dict[Case, Result]


def run_exact(case: Case, file: Path, tourlab: Path) -> Result:
    command: list[object] = [tourlab, "solve", file, "--algorithm", "exact", "--jobs", case.cores, "--json"]
    output, seconds, cpu, megabytes = timed([*command, "--seed", case.seed, "--time-limit", case.limit])
    report = json.loads(output)
    length = tour_length(tourlab, file, report["tour"], file.parent)
    if length != report["length"]:
        raise SystemExit(f"error: {case} reports {report['length']} for a tour of length {length}")
    return Result(length, report["lower_bound"], report["optimal"], seconds, cpu, megabytes)


def run_concorde(case: Case, file: Path, tourlab: Path, concorde: Path) -> Result:
    # Without --foreground, timeout kills itself too, and Concorde's CPU time is lost.
    command: list[object] = ["timeout", "--foreground", "--signal", "KILL", case.limit]
    command += [concorde.resolve(), "-s", case.seed, "-o", "concorde.sol", file]
    output, seconds, cpu, megabytes = timed(command, file.parent, statuses=(0, KILLED))
    optimum = re.search(r"^Optimal Solution: (\d+)", output, re.MULTILINE)
    nodes = re.search(r"^Number of bbnodes: (\d+)", output, re.MULTILINE)
    if seconds >= case.limit:
        return Result(None, None, False, seconds, cpu, megabytes)
    if not optimum or not nodes:
        raise SystemExit(f"error: {case} ended before its time limit without an optimum\n{output}")
    tour = [int(city) + 1 for city in (file.parent / "concorde.sol").read_text().split()[1:]]
    length = tour_length(tourlab, file, tour, file.parent)
    if length != int(optimum[1]):
        raise SystemExit(f"error: {case} reports {optimum[1]} for a tour of length {length}")
    return Result(length, length, True, seconds, cpu, megabytes, int(nodes[1]))


def measure(wanted: list[Case], results: Results, arguments: argparse.Namespace) -> None:
    for case in wanted:
        if case in results or (case.solver == "concorde" and not arguments.concorde):
            continue
        with tempfile.TemporaryDirectory() as folder:
            file = write_shuffled(case.instance, case.seed, arguments.instances, Path(folder))
            if case.solver == "concorde":
                results[case] = run_concorde(case, file, arguments.tourlab, arguments.concorde)
            else:
                results[case] = run_exact(case, file, arguments.tourlab)
        append_result(arguments.results, case, results[case])


def small_instances(count: int) -> list[tuple[str, int]]:
    """The names and seeds for `agreement`. A smaller count gives a prefix of a larger one's list."""
    families = list(FAMILIES)
    draw = random.Random(0)
    return [
        (f"{families[seed % len(families)]}-{draw.randint(20, 200)}", seed) for seed in range(1, count + 1)
    ]


def slow_instances(results: Results) -> list[str]:
    longest: dict[str, float] = defaultdict(float)
    for case, result in results.items():
        if case.solver == "exact" and case.cores == 1:
            longest[case.instance] = max(longest[case.instance], result.seconds)
    slow = [name for name, seconds in longest.items() if seconds > SLOW_SECONDS]
    return slow or sorted(longest, key=lambda name: -longest[name])[:SLOWEST_INSTANCES]


def cases(part: str, results: Results, arguments: argparse.Namespace) -> list[Case]:
    seeds = range(1, arguments.seeds + 1)
    if part == "cores":
        names = arguments.names or slow_instances(results)
        every = [
            Case(name, seed, arguments.time_limit, cores=cores)
            for name in names
            for seed in seeds
            for cores in (1, 2)
        ]
    else:
        if part == "agreement":
            instances = small_instances(arguments.count)
        else:
            names = TSPLIB.split() if part == "tsplib" else FRESH
            instances = [(name, seed) for name in names for seed in seeds]
        every = [
            Case(name, seed, arguments.time_limit, solver)
            for name, seed in instances
            for solver in SOLVERS
            if name in (arguments.names or [name])
        ]
    return [case for case in every if case.solver in arguments.solvers]


def contradictions(results: Results) -> dict[Case, str]:
    """The runs whose bound or proof is refuted by the catalog or by a tour of the same instance."""
    shortest: dict[tuple[str, int], int] = {}
    for case, result in results.items():
        if result.length is not None:
            key = (case.instance, case.seed)
            shortest[key] = min(result.length, shortest.get(key, result.length))
    faults = {}
    for case, result in results.items():
        if result.length is None:
            continue
        best = shortest[case.instance, case.seed]
        if known := CATALOG.get(case.instance):
            best = min(best, OPTIMA_IN_DOUBLE_PRECISION.get(case.instance, int(known["tsplib_best"])))
        if known and known["tsplib_proven"] == "true" and result.length < int(known["tsplib_best"]):
            faults[case] = (
                f"its tour of {result.length} is below the catalog's optimum, {known['tsplib_best']}"
            )
        elif result.proven and result.length > best:
            faults[case] = f"false proof of {result.length}: there is a tour of {best}"
        elif result.bound is not None and result.bound > best:
            faults[case] = f"false lower bound of {result.bound}: there is a tour of {best}"
    return faults


def print_row(cells: Iterable[object]) -> None:
    print(f"| {' | '.join(map(str, cells))} |")


def print_header(*titles: str) -> None:
    print_row(titles)
    print_row(["---"] * len(titles))


def paired(runs: Results, solver: str = "exact", cores: int = 1) -> list[tuple[Result, Result]]:
    """Each one-core run of `exact`, with the run of the same instance and seed by `solver` on `cores`."""
    return [
        (runs[first], result)
        for case, result in runs.items()
        if (case.solver, case.cores) == (solver, cores)
        and (first := replace(case, solver="exact", cores=1)) in runs
    ]


def mean_ratio(times: Iterable[tuple[float, float]]) -> str:
    ratios = [max(a, CLOCK_RESOLUTION) / max(b, CLOCK_RESOLUTION) for a, b in times]
    return f"{statistics.geometric_mean(ratios):.2f}" if ratios else ""


def cpu_ratio(runs: Results) -> str:
    return mean_ratio((ours.cpu_seconds, peer.cpu_seconds) for ours, peer in paired(runs, "concorde"))


def speedup(runs: Results) -> str:
    return mean_ratio((one.seconds, two.seconds) for one, two in paired(runs, cores=2))


def proven_share(runs: list[Result]) -> str:
    return f"{sum(result.proven for result in runs)}/{len(runs)}"


def by_instance(runs: Results) -> dict[str, Results]:
    groups: dict[str, Results] = defaultdict(dict)
    for case, result in runs.items():
        groups[case.instance][case] = result
    return groups


def print_summary(what: str, ratio: str, pairs: list[tuple[Result, Result]]) -> None:
    if not pairs:
        return
    print(f"\nGeometric mean of {what}: {ratio}, over {len(pairs)} pairs of runs.")
    if stopped := sum(not (first.proven and second.proven) for first, second in pairs):
        print(f"In {stopped} of them a run ended without a proof, and counts with the time that it used.")


def print_proofs(runs: Results) -> None:
    """Means over the seeds, but the peak of memory and the geometric mean of the ratios."""
    print_header(
        "Instance", "Solver", "Proven", "CPU seconds", "Seconds", "Longest", "MB", "Nodes", "CPU ratio"
    )
    for name, group in by_instance(runs).items():
        for solver in dict.fromkeys(case.solver for case in group):
            seeds = [result for case, result in group.items() if case.solver == solver]
            nodes = [result.nodes for result in seeds if result.nodes is not None]
            cells = [
                *(name, solver, proven_share(seeds)),
                f"{statistics.mean(result.cpu_seconds for result in seeds):.2f}",
                f"{statistics.mean(result.seconds for result in seeds):.2f}",
                f"{max(result.seconds for result in seeds):.2f}",
                f"{max(result.megabytes for result in seeds):.0f}",
                f"{statistics.mean(nodes):.0f}" if nodes else "",
                cpu_ratio(group) if solver == "exact" else "",
            ]
            print_row(cells)
    print_summary("`exact`'s CPU time over Concorde's", cpu_ratio(runs), paired(runs, "concorde"))


def print_cores(runs: Results) -> None:
    print_header("Instance", "Proven on 1", "Seconds on 1", "Proven on 2", "Seconds on 2", "Speedup")
    for name, group in by_instance(runs).items():
        cells = [name]
        for cores in (1, 2):
            seeds = [result for case, result in group.items() if case.cores == cores]
            cells += [proven_share(seeds), f"{statistics.mean(result.seconds for result in seeds):.2f}"]
        print_row([*cells, speedup(group)])
    print_summary("the speedups", speedup(runs), paired(runs, cores=2))


def print_agreement(runs: Results) -> None:
    print_header("Family", "Proven by `exact`", "Proven by Concorde", "Agree", "CPU ratio")
    for family in [*FAMILIES, "all"]:
        group = {
            case: result for case, result in runs.items() if family in (case.instance.split("-")[0], "all")
        }
        pairs = paired(group, "concorde")
        agreeing = sum(ours.proven and peer.proven and ours.length == peer.length for ours, peer in pairs)
        shares = [
            proven_share([result for case, result in group.items() if case.solver == solver])
            for solver in SOLVERS
        ]
        print_row([family, *shares, f"{agreeing}/{len(pairs)}", cpu_ratio(group)])


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tourlab", type=Path)
    parser.add_argument("--instances", type=Path, required=True)
    parser.add_argument("--results", type=Path, required=True)
    parser.add_argument("--concorde", type=Path)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--names", nargs="+", help="run these instances alone")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=100.0, help="wall seconds for each run")
    parser.add_argument("--count", type=int, default=500, help="how many instances `agreement` has")
    arguments = parser.parse_args()
    if not arguments.time_limit > 0:
        parser.error("--time-limit must be above 0")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    results = read_results(arguments.results, Case, Result)
    printers = {
        "tsplib": print_proofs,
        "fresh": print_proofs,
        "cores": print_cores,
        "agreement": print_agreement,
    }
    faults: dict[Case, str] = {}
    printed = False
    for part in (part for part in PARTS if part in arguments.only):
        wanted = cases(part, results, arguments)
        measure(wanted, results, arguments)
        runs = {case: results[case] for case in wanted if case in results}
        if not runs:
            continue
        print(f"\n### {part}\n")
        printers[part](runs)
        sys.stdout.flush()
        printed = True
        if part == "agreement":
            faults |= {case: "no proof" for case, result in runs.items() if not result.proven}

    faults |= contradictions(results)
    for case, fault in faults.items():
        file = write_shuffled(case.instance, case.seed, arguments.instances, arguments.results.parent)
        print(
            f"error: {file}: {case.solver}, seed {case.seed}, {case.cores} core(s): {fault}", file=sys.stderr
        )
    if faults:
        raise SystemExit(1)
    if not printed:
        raise SystemExit(
            "error: these options select no run; check --only, --names, --solvers and --concorde"
        )


if __name__ == "__main__":
    main()
