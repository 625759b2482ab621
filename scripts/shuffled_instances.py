"""Benchmark instances with their cities in a random order, since some files list them along a good tour."""

import random
import re
from collections.abc import Callable
from pathlib import Path

# Whether a format lists the weight in this row and column.
LISTED: dict[str, Callable[[int, int], bool]] = {
    "FULL_MATRIX": lambda row, column: True,
    "UPPER_ROW": lambda row, column: row < column,
    "LOWER_DIAG_ROW": lambda row, column: row >= column,
}


def write_shuffled(name: str, seed: int, source: Path, folder: Path) -> Path:
    """Writes an instance from below `source`, or the generated `clusteredN`, into `folder`."""
    order = random.Random(seed)
    if generated := re.fullmatch(r"clustered(\d+)", name):
        text = with_points(clustered(int(generated[1])), "EUC_2D", order)
    else:
        found = sorted(source.rglob(f"{name}.*tsp"))
        if not found:
            raise SystemExit(f"error: {name} is not below {source}; `tourlab fetch {name}` gets it")
        text = shuffled(found[0].read_text(), order)
    path = folder / f"{name}-{seed}.tsp"
    path.write_text(f"NAME : {name}\n{text}EOF\n")
    return path


def clustered(cities: int) -> list[str]:
    """Tight clusters of a hundred cities, in a square small enough for fast-tsp's 16-bit weights."""
    draw = random.Random(cities)
    centers = [(draw.uniform(3000, 43000), draw.uniform(3000, 43000)) for _ in range(max(1, cities // 100))]
    around = [centers[city % len(centers)] for city in range(cities)]
    return [f"{round(draw.gauss(x, 400))} {round(draw.gauss(y, 400))}" for x, y in around]


def field(text: str, key: str) -> str:
    found = re.search(rf"^{key}\s*:\s*(\S+)", text, re.MULTILINE)
    if not found:
        raise SystemExit(f"error: an instance has no {key}")
    return found[1]


def shuffled(text: str, order: random.Random) -> str:
    cities, rule = int(field(text, "DIMENSION")), field(text, "EDGE_WEIGHT_TYPE")
    if rule != "EXPLICIT":
        rows = text.split("NODE_COORD_SECTION")[1].strip().splitlines()[:cities]
        return with_points([" ".join(row.split()[1:]) for row in rows], rule, order)
    listed = LISTED[field(text, "EDGE_WEIGHT_FORMAT")]
    cells = [(row, column) for row in range(cities) for column in range(cities) if listed(row, column)]
    weights = dict(zip(cells, text.split("EDGE_WEIGHT_SECTION")[1].split(), strict=False))
    new = order.sample(range(cities), cities)
    rows = [" ".join(weights.get((a, b)) or weights.get((b, a), "0") for b in new) + "\n" for a in new]
    return (
        f"TYPE : {field(text, 'TYPE')}\nDIMENSION : {cities}\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{''.join(rows)}"
    )


def with_points(points: list[str], rule: str, order: random.Random) -> str:
    order.shuffle(points)
    rows = "".join(f"{city} {point}\n" for city, point in enumerate(points, 1))
    return f"TYPE : TSP\nDIMENSION : {len(points)}\nEDGE_WEIGHT_TYPE : {rule}\nNODE_COORD_SECTION\n{rows}"
