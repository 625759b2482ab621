"""Sets `tourlab tune` beside irace and Optuna: the same spaces, instances and budget, each on one thread.

    python bench_tuning.py TOURLAB [--budget 1000] [--repeats 10] [--workers 1]

It needs R with irace, and the packages optuna, scipy and tourlab. Each tuner is given the default as its first
candidate. What it picks is run on test instances, with the same seeds for all.
"""

import argparse
import itertools
import json
import os
import subprocess
import tempfile
import time
import tomllib
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import optuna
import tourlab
from scipy import stats

Settings = dict[str, Any]

TRAINING, TEST, CITIES = 20, 100, 100
# Optuna has no racing, so each of its trials is a mean over this many runs.
RUNS_A_TRIAL = 5


class Space(NamedTuple):
    evaluations: int
    # As a `tune` table has them, each with its default.
    parameters: dict[str, Settings]


SPACES = {
    "two-level": Space(
        50_000,
        {
            "population": {"min": 4, "max": 400, "log": True, "default": 256},
            "crossover": {"among": ["pmx", "ox", "cx", "emx"], "default": "pmx"},
            "mutation_rate": {"min": 0.0001, "max": 0.5, "log": True, "default": 0.05},
            "reversal_rate": {"min": 0.0, "max": 1.0, "default": 0.02},
            "survival_rate": {"min": 0.1, "max": 0.9, "default": 0.5},
        },
    ),
    "ocga": Space(
        1500,
        {
            "population": {"min": 4, "max": 400, "log": True, "default": 100},
            "crossover": {"among": ["two-way", "one-way", "heuristic", "ox"], "default": "two-way"},
            "selection": {"among": ["roulette", "tournament", "random-pairs"], "default": "roulette"},
            "crossover_rate": {"min": 0.0, "max": 1.0, "default": 0.9},
            "mutation_rate": {"min": 0.0, "max": 1.0, "default": 0.5},
            "elite_rate": {"min": 0.01, "max": 0.5, "default": 0.1},
        },
    ),
    "grafted": Space(
        30_000,
        {
            "population": {"min": 4, "max": 200, "log": True, "default": 50},
            "init": {"among": ["random", "nearest-neighbor"], "default": "nearest-neighbor"},
            "crossover": {"among": ["emx", "dpx", "ox", "pmx"], "default": "emx"},
            "selection": {"among": ["tournament", "roulette"], "default": "tournament"},
            "tournament_size": {"min": 1, "max": 4, "when": {"selection": ["tournament"]}, "default": 2},
            "mutation": {"among": ["none", "inversion", "swap"], "default": "none"},
            "mutation_probability": {"min": 0.0, "max": 1.0, "when": {"mutation": ["inversion", "swap"]}},
            "offspring_ratio": {"min": 0.1, "max": 2.0, "default": 1.0},
        },
    ),
}


class Trial(NamedTuple):
    program: str
    folder: Path
    kind: str
    budget: int
    seed: int

    @property
    def space(self) -> Space:
        return SPACES[self.kind]

    @property
    def fixed(self) -> Settings:
        return {"evaluations": self.space.evaluations, "generations": "unlimited"}

    @property
    def defaults(self) -> Settings:
        return {name: one["default"] for name, one in self.space.parameters.items() if "default" in one}

    def files(self, part: str) -> list[Path]:
        return sorted((self.folder / part).iterdir())

    def length(self, file: Path, seed: int, settings: Settings) -> float:
        parameters = self.fixed | settings
        return tourlab.solve(
            file, algorithm=self.kind, parameters=parameters, seed=seed, jobs=1, bound=False
        ).length


def inline(value: Any) -> str:
    if isinstance(value, dict):
        return (
            "{"
            + ", ".join(f"{key} = {inline(item)}" for key, item in value.items() if key != "default")
            + "}"
        )
    return json.dumps(value)


def with_tourlab(trial: Trial, scratch: Path) -> Settings:
    spec = {
        "instances": [str(trial.folder / "training")],
        "seed": trial.seed,
        "runs": 1,
        "tune": {"budget": trial.budget, "test_instances": ["wxp20"]},
    }
    algorithm = {"kind": trial.kind, **trial.fixed, "tune": trial.space.parameters}
    text = "".join(f"{key} = {inline(value)}\n" for key, value in spec.items())
    (scratch / "x.toml").write_text(f"{text}algorithm = [{inline(algorithm)}]")
    command = [trial.program, "tune", "x.toml", "--out", "out", "--jobs", "1"]
    subprocess.run(command, cwd=scratch, check=True, capture_output=True)
    tuned = tomllib.loads((scratch / "out/tuned.toml").read_text())["algorithm"][1]
    return {name: tuned[name] for name in trial.space.parameters}


def with_irace(trial: Trial, scratch: Path) -> Settings:
    lines = []
    for name, one in trial.space.parameters.items():
        if "among" in one:
            domain = f"c ({', '.join(map(json.dumps, one['among']))})"
        else:
            sort = ("i" if isinstance(one["min"], int) else "r") + (",log" if one.get("log") else "")
            domain = f"{sort} ({one['min']:f}, {one['max']:f})"
        conditions = (
            f" | {key} %in% c({json.dumps(values)[1:-1]})" for key, values in one.get("when", {}).items()
        )
        lines.append(f'{name} "--set={name}=" {domain}{"".join(conditions)}\n')
    (scratch / "parameters.txt").write_text("".join(lines))
    first = [str(trial.defaults.get(name, "NA")) for name in trial.space.parameters]
    (scratch / "first.txt").write_text(f"{' '.join(trial.space.parameters)}\n{' '.join(first)}\n")
    script = f"""
        library(irace)
        scenario <- defaultScenario(list(
            targetRunner = "{Path(__file__).resolve().parent / "external/irace-target-runner"}",
            trainInstancesDir = "{trial.folder / "training"}", configurationsFile = "first.txt",
            maxExperiments = {trial.budget}, seed = {trial.seed}, digits = 6, logFile = ""))
        best <- removeConfigurationsMetaData(irace(scenario, readParameters("parameters.txt", digits = 6))[1, ])
        writeLines(paste(names(best), unlist(best)), "best.txt")
    """
    options = [f"--algorithm={trial.kind}", *(f"--set={key}={value}" for key, value in trial.fixed.items())]
    environment = os.environ | {"TOURLAB": trial.program, "TOURLAB_OPTIONS": " ".join(options)}
    subprocess.run(
        ["Rscript", "-e", script], cwd=scratch, env=environment, check=True, stdout=subprocess.DEVNULL
    )
    best = dict(line.split() for line in (scratch / "best.txt").read_text().splitlines())
    parameters = trial.space.parameters
    return {
        name: text if "among" in parameters[name] else type(parameters[name]["min"])(text)
        for name, text in best.items()
        if text != "NA"
    }


def with_optuna(trial: Trial, scratch: Path) -> Settings:
    files = np.random.default_rng(trial.seed).permutation(np.array(trial.files("training")))[:RUNS_A_TRIAL]

    def objective(candidate: Any) -> float:
        for name, one in trial.space.parameters.items():
            if any(candidate.params[key] not in values for key, values in one.get("when", {}).items()):
                continue
            if "among" in one:
                candidate.suggest_categorical(name, one["among"])
            else:
                suggest = candidate.suggest_int if isinstance(one["min"], int) else candidate.suggest_float
                suggest(name, one["min"], one["max"], log=one.get("log", False))
        return float(np.mean([np.log(trial.length(file, trial.seed, candidate.params)) for file in files]))

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=trial.seed))
    study.enqueue_trial(trial.defaults)
    study.optimize(objective, n_trials=trial.budget // RUNS_A_TRIAL)
    return dict(study.best_params)


TUNERS = {"tourlab": with_tourlab, "irace": with_irace, "Optuna": with_optuna}


def tested(trial: Trial, settings: Settings, best: list[float]) -> float:
    """The mean gap in percent."""
    lengths = [trial.length(file, seed, settings) for seed, file in enumerate(trial.files("test"))]
    return float(100 * np.mean(np.array(lengths) / best - 1))


def contest(trial: Trial, best: list[float]) -> list[tuple[float, float]]:
    """Each tuner's test gap and wall time."""
    outcomes = []
    for tuner in TUNERS.values():
        with tempfile.TemporaryDirectory() as scratch:
            started = time.perf_counter()
            settings = tuner(trial, Path(scratch))
            seconds = time.perf_counter() - started
        outcomes.append((tested(trial, settings, best), seconds))
    return outcomes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=os.path.abspath)
    parser.add_argument("--budget", type=int, default=1000)
    parser.add_argument("--repeats", type=int, default=10)
    parser.add_argument("--workers", type=int, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name, ProcessPoolExecutor(arguments.workers) as pool:
        folder = Path(name)
        for seed, (part, count) in enumerate({"training": TRAINING, "test": TEST}.items(), 1):
            options = [f"--cities={CITIES}", f"--count={count}", f"--seed={seed}", f"--out={folder / part}"]
            subprocess.run(
                [arguments.program, "generate", "uniform", *options], check=True, capture_output=True
            )
        best = [found.length for found in tourlab.solve_many(sorted((folder / "test").iterdir()))]
        print("| Space | Default |", " | ".join(TUNERS), "| p against irace | p against Optuna |")
        for kind in SPACES:
            trials = [
                Trial(arguments.program, folder, kind, arguments.budget, seed + 1)
                for seed in range(arguments.repeats)
            ]
            gaps, seconds = np.array(list(pool.map(contest, trials, itertools.repeat(best)))).T
            cells = [
                f"{gap.mean():.2f} ± {gap.std(ddof=1):.2f}% in {took.mean():.1f} s"
                for gap, took in zip(gaps, seconds, strict=True)
            ]
            cells += [f"{stats.mannwhitneyu(gaps[0], other).pvalue:.2g}" for other in gaps[1:]]
            print(f"| `{kind}` | {tested(trials[0], {}, best):.2f}% |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
