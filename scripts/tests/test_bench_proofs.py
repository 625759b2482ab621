"""The proof benchmark's instances and checks, with shell scripts in Concorde's place."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).parent.parent
sys.path.insert(0, str(SCRIPTS))

from bench_proofs import Case, Result, contradictions, slow_instances, small_instances
from shuffled_instances import FAMILIES, write_shuffled

needs_time = pytest.mark.skipif(not shutil.which("time"), reason="needs GNU time")


def result(length, bound=None, proven=True, seconds=1.0):
    return Result(length, bound, proven, seconds, seconds, 10.0)


def bench(folder, *options, recorded=None):
    if recorded:
        lines = [json.dumps([asdict(case), asdict(run)]) + "\n" for case, run in recorded.items()]
        (folder / "runs").write_text("".join(lines))
    command = [sys.executable, SCRIPTS / "bench_proofs.py", os.environ["TOURLAB"], "--instances", folder]
    return subprocess.run(
        [*command, "--results", folder / "runs", *options], capture_output=True, text=True, check=False
    )


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_has_one_instance_for_each_seed(family, tmp_path):
    first, again, other = (
        write_shuffled(f"{family}-30", seed, tmp_path, tmp_path).read_text() for seed in (1, 1, 2)
    )
    assert "DIMENSION : 30\n" in first
    assert first == again
    assert sorted(first.split()) != sorted(other.split())


@pytest.mark.parametrize(
    ("name", "ours", "fault"),
    [
        ("pr76", result(108159), None),
        ("pr76", result(108200, 108000, proven=False), None),
        ("pr76", result(108160), "false proof"),
        ("pr76", result(108158), "below the catalog's optimum"),
        ("pr76", result(108200, 108160, proven=False), "false lower bound"),
        ("grid-30", result(3000), None),
        ("grid-30", result(3001), "false proof"),
        ("grid-30", result(2999), "false proof"),
    ],
)
def test_proofs_are_checked_against_the_catalog_and_the_peer(name, ours, fault):
    results = {Case(name, 1, 100): ours, Case("grid-30", 1, 100, "concorde"): result(3000)}
    found = list(contradictions(results).values())
    assert [fault in message for message in found] == ([True] if fault else [])


def test_cores_takes_the_slow_instances_or_else_the_five_slowest():
    results = {Case(f"grid-{size}", 1, 100): result(1, seconds=size / 10) for size in range(20, 27)}
    assert slow_instances(results) == [f"grid-{size}" for size in range(26, 21, -1)]
    assert slow_instances(results | {Case("pr76", 1, 100): result(1, seconds=6)}) == ["pr76"]


def test_the_ratio_is_a_geometric_mean_of_recorded_runs(tmp_path):
    recorded = {
        Case("pr76", seed, 100): result(108159, seconds=seconds) for seed, seconds in [(1, 2), (2, 8)]
    }
    recorded |= {Case("pr76", seed, 100, "concorde"): result(108159) for seed in (1, 2)}
    done = bench(tmp_path, "--only", "tsplib", "--names", "pr76", "--seeds", "2", recorded=recorded)
    assert done.returncode == 0, done.stderr
    assert "Concorde's: 4.00, over 2 pairs" in done.stdout


@pytest.mark.parametrize(
    ("ours", "fault"), [(result(11), "false proof"), (result(10, proven=False), "no proof")]
)
def test_agreement_fails_and_keeps_the_instance(ours, fault, tmp_path):
    [(name, seed)] = small_instances(1)
    recorded = {Case(name, seed, 100): ours, Case(name, seed, 100, "concorde"): result(10)}
    done = bench(tmp_path, "--only", "agreement", "--count", "1", recorded=recorded)
    assert done.returncode == 1
    assert fault in done.stderr
    assert (tmp_path / f"{name}-{seed}.tsp").exists()


@needs_time
def test_a_run_is_made_once(tmp_path):
    options = ["--only", "cores", "--names", "uniform-20", "--seeds", "1"]
    first, again = bench(tmp_path, *options), bench(tmp_path, *options)
    assert first.returncode == 0, first.stderr
    assert "| uniform-20 | 1/1 |" in first.stdout
    assert first.stdout == again.stdout
    assert len((tmp_path / "runs").read_text().splitlines()) == 2


@needs_time
@pytest.mark.parametrize(
    ("script", "status", "message"),
    [("exec sleep 60", 0, "| concorde | 0/1 |"), ("true", 1, "without an optimum")],
)
def test_a_peer_may_time_out_but_not_give_up(script, status, message, tmp_path):
    peer = tmp_path / "peer"
    peer.write_text(f"#!/bin/sh\n{script}\n")
    peer.chmod(0o755)
    options = ["--only", "fresh", "--names", "uniform-300", "--seeds", "1", "--time-limit", "1"]
    done = bench(tmp_path, *options, "--solvers", "concorde", "--concorde", peer)
    assert done.returncode == status
    assert message in done.stdout + done.stderr
