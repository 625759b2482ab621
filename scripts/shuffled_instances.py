"""Benchmark instances with their cities in a random order, since some files list them along a good tour."""

import csv
import math
import random
import re
from collections.abc import Callable
from pathlib import Path

CATALOG = {
    row["name"]: row
    for row in csv.DictReader(
        (Path(__file__).parent.parent / "instances/catalog.csv").read_text().splitlines()
    )
}

# The side of the square in the generators of the DIMACS TSP Challenge.
SIDE = 10**6

# Whether a format lists the weight in this row and column.
LISTED: dict[str, Callable[[int, int], bool]] = {
    "FULL_MATRIX": lambda row, column: True,
    "UPPER_ROW": lambda row, column: row < column,
    "LOWER_DIAG_ROW": lambda row, column: row >= column,
}


def write_shuffled(name: str, seed: int, source: Path, folder: Path) -> Path:
    """Writes an instance from below `source`, or a generated one, into `folder`.

    `clusteredN` has the same cities for every seed. `FAMILY-N`, such as `uniform-300`, is a new instance
    of N cities for each seed.
    """
    order = random.Random(seed)
    if generated := re.fullmatch(r"clustered(\d+)", name):
        text = with_points(clustered(int(generated[1])), "EUC_2D", order)
    elif (generated := re.fullmatch(r"(\w+)-(\d+)", name)) and generated[1] in FAMILIES:
        text = FAMILIES[generated[1]](int(generated[2]), random.Random(f"{name} {seed}"))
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


def uniform(cities: int, draw: random.Random) -> str:
    return with_points(
        [f"{draw.randrange(SIDE)} {draw.randrange(SIDE)}" for _ in range(cities)], "EUC_2D", draw
    )


def gaussian_clusters(cities: int, draw: random.Random) -> str:
    """A center for every hundred cities, but at least three, and a standard deviation of SIDE / √cities."""
    centers = [(draw.randrange(SIDE), draw.randrange(SIDE)) for _ in range(max(3, cities // 100))]
    deviation = SIDE / math.sqrt(cities)
    around = draw.choices(centers, k=cities)
    points = [f"{round(draw.gauss(x, deviation))} {round(draw.gauss(y, deviation))}" for x, y in around]
    return with_points(points, "EUC_2D", draw)


def ties(cities: int, draw: random.Random) -> str:
    """Coordinates from so small a range that many distances are equal and some cities coincide."""
    side = round(draw.uniform(1, 4) * math.sqrt(cities))
    return with_points(
        [f"{draw.randrange(side)} {draw.randrange(side)}" for _ in range(cities)], "EUC_2D", draw
    )


def grid_with_holes(cities: int, draw: random.Random) -> str:
    side = math.ceil(math.sqrt(cities / draw.uniform(0.6, 0.95)))
    cells = draw.sample(range(side * side), cities)
    return with_points([f"{100 * (cell // side)} {100 * (cell % side)}" for cell in cells], "EUC_2D", draw)


def random_matrix(cities: int, draw: random.Random) -> str:
    """Independent symmetric weights, which violate the triangle inequality."""
    largest = draw.choice([100, 10_000, 1_000_000])
    weights = [["0"] * cities for _ in range(cities)]
    for row in range(cities):
        for column in range(row):
            weights[row][column] = weights[column][row] = str(draw.randint(1, largest))
    return with_matrix(weights, "TSP")


FAMILIES: dict[str, Callable[[int, random.Random], str]] = {
    "uniform": uniform,
    "clusters": gaussian_clusters,
    "ties": ties,
    "grid": grid_with_holes,
    "matrix": random_matrix,
}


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
    matrix = [[weights.get((a, b)) or weights.get((b, a), "0") for b in new] for a in new]
    return with_matrix(matrix, field(text, "TYPE"))


def with_matrix(weights: list[list[str]], kind: str) -> str:
    rows = "".join(" ".join(row) + "\n" for row in weights)
    return (
        f"TYPE : {kind}\nDIMENSION : {len(weights)}\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{rows}"
    )


def with_points(points: list[str], rule: str, order: random.Random) -> str:
    order.shuffle(points)
    rows = "".join(f"{city} {point}\n" for city, point in enumerate(points, 1))
    return f"TYPE : TSP\nDIMENSION : {len(points)}\nEDGE_WEIGHT_TYPE : {rule}\nNODE_COORD_SECTION\n{rows}"
