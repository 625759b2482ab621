"""Timing of commands and measuring of their tours, for the benchmarks. Needs GNU time."""

import subprocess
import time
from collections.abc import Container, Iterable
from pathlib import Path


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
