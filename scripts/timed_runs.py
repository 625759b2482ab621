"""Timing of commands, measuring of their tours and the file of their results, for the benchmarks. Needs GNU time."""

import json
import subprocess
import time
from collections.abc import Callable, Container, Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any, TypeVar

Case = TypeVar("Case")
Result = TypeVar("Result")


def timed(
    command: list[object], folder: Path | None = None, statuses: Container[int] = (0,)
) -> tuple[str, float, float, float]:
    """A command's output, wall seconds, CPU seconds and peak megabytes. It must exit with one of `statuses`."""
    # A child of this process would count this process's memory as its own.
    words = ["time", "--format", "%U %S %M", *map(str, command)]
    started = time.perf_counter()
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - started
    if done.returncode not in statuses:
        raise SystemExit(f"error: {' '.join(words[3:])} failed\n{done.stderr}")
    user, system, kibibytes = map(float, done.stderr.split()[-3:])
    return done.stdout, seconds, user + system, kibibytes * 1024e-6


def tour_length(tourlab: Path, instance: Path, tour: Iterable[object], folder: Path) -> int:
    """The length that tourlab measures for a tour of cities numbered from 1, which it writes into `folder`."""
    (folder / "tour").write_text(f"TYPE : TOUR\nTOUR_SECTION\n{' '.join(map(str, tour))}\n-1\nEOF\n")
    return int(timed([tourlab, "length", instance, folder / "tour"])[0])


def read_results(file: Path, case: Callable[..., Case], result: Callable[..., Result]) -> dict[Case, Result]:
    """The runs that `append_result` has left in a file, if there is one."""
    lines = file.read_text().splitlines() if file.exists() else []
    return {case(**key): result(**value) for key, value in map(json.loads, lines)}


def append_result(file: Path, case: Any, result: Any) -> None:
    """Adds a line with a run's two dataclasses."""
    with file.open("a") as log:
        log.write(json.dumps([asdict(case), asdict(result)]) + "\n")
