import random
import sys
from pathlib import Path

import iohinspector
import nbclient
import nbformat
import pandas as pd
import polars as pl
import pytest
from scipy import stats

SCRIPTS = Path(__file__).parents[1]


def test_every_csv_reads_with_no_options(results):
    for path in results.rglob("*.csv"):
        assert pd.read_csv(path).shape == pl.read_csv(path).shape != (0, 0), path


def test_parquet_has_proper_types_and_the_values_of_the_csv(results):
    runs, csv = pl.read_parquet(results / "runs.parquet"), pl.read_csv(results / "runs.csv")
    types = {"window_swap": pl.Boolean, "mutation_rate": pl.Float64, "seed": pl.Int64, "length": pl.Int64}
    assert {column: runs.schema[column] for column in types} == types
    assert runs.drop("algorithm").equals(csv.drop("algorithm"))
    assert runs["algorithm"][0].startswith("=") and csv["algorithm"][0].startswith("'=")
    names = ["instance", "algorithm", "mutation_rate", "window_swap", "run"]
    traces = pl.read_parquet(results / "traces.parquet")
    ends = traces.group_by(names, maintain_order=True).agg(pl.col("length").last())
    assert ends["length"].to_list() == runs["length"].to_list()


def test_the_comparisons_and_ranks_are_scipys(results):
    runs = pd.read_csv(results / "runs.csv")
    lengths = runs["length"].to_numpy().reshape(2, 5, 6)
    pairs = [(block[a], block[b]) for block in lengths for a in range(5) for b in range(a + 1, 5)]
    tests = [stats.mannwhitneyu(a, b) for a, b in pairs]
    comparisons = pd.read_csv(results / "comparisons.csv")
    assert list(comparisons["p"]) == pytest.approx([test.pvalue for test in tests])
    assert list(comparisons["a12"]) == pytest.approx([1 - test.statistic / 36 for test in tests])
    friedman = stats.friedmanchisquare(*lengths.mean(axis=2).T)
    assert pd.read_csv(results / "ranks.csv")["friedman_p"][0] == pytest.approx(friedman.pvalue)


def test_iohinspector_finds_every_run_with_its_length(results, tourlab):
    tourlab("export", "a")
    manager = iohinspector.DataManager()
    manager.add_folder(str(results / "iohprofiler"))
    runs = pl.read_csv(results / "runs.csv")
    assert sorted(manager.overview["best_y"]) == sorted(runs["length"])
    data = manager.load(monotonic=False, include_meta_data=True)
    assert sorted(data.group_by("data_id").agg(pl.col("raw_y").min())["raw_y"]) == sorted(runs["length"])


def test_the_notebook_compares_two_folders_and_draws(results, tourlab, monkeypatch):
    other = tourlab("lab.toml", "--out", "b", "--set", "population=20") / "b"
    monkeypatch.setenv("TOURLAB_A", str(results))
    monkeypatch.setenv("TOURLAB_B", str(other))
    notebook = nbclient.execute(nbformat.read(SCRIPTS / "compare.ipynb", as_version=4))
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("change %" in data.get("text/plain", "") for data in shown)
    assert any("image/png" in data for data in shown)


def test_elkai_as_an_external_algorithm_meets_the_proven_optimum(results, tourlab):
    rng = random.Random(1)
    (results.parent / "c.txt").write_text(
        "".join(f"{rng.randrange(999)} {rng.randrange(999)}\n" for _ in range(40))
    )
    command = [sys.executable, str(SCRIPTS / "external/elkai_tour.py"), "{instance}", "{tour}"]
    algorithms = f"[{{ kind = 'external', command = {command} }}, {{ kind = 'exact' }}]"
    (results.parent / "x.toml").write_text(
        f"runs = 1\nmetric = 'tsplib'\ninstances = ['c.txt']\nalgorithm = {algorithms}"
    )
    elkai, exact = pl.read_csv(tourlab("x.toml", "--allow-external") / "results/x/runs.csv").to_dicts()
    assert (exact["stop_reason"], elkai["length"]) == ("optimal", exact["length"])


def test_the_documented_call_of_polars_gives_numbers(monkeypatch):
    monkeypatch.chdir(SCRIPTS.parent)
    names = {}
    exec(Path("docs/results.md").read_text().split("```python\n")[1].split("```")[0], names)  # noqa: S102
    assert names["runs"]["graft_percent"].max() == 100
