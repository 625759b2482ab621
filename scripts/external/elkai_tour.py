"""LKH, through PyPI's elkai, as an external algorithm: elkai_tour.py INSTANCE TOUR.

Takes the EUC_2D files that tourlab hands over, and writes the tour as a list of city numbers.
"""

import sys
from pathlib import Path

import elkai


def read_cities(path: Path) -> dict[str, tuple[float, float]]:
    header, _, section = path.read_text(encoding="utf-8").partition("NODE_COORD_SECTION")
    if "EDGE_WEIGHT_TYPE : EUC_2D" not in header:
        sys.exit("elkai_tour.py takes EUC_2D instances only")
    rows = (line.split() for line in section.partition("DISPLAY_DATA_SECTION")[0].splitlines())
    return {row[0]: (float(row[1]), float(row[2])) for row in rows if len(row) == 3}


def main() -> None:
    instance, tour = map(Path, sys.argv[1:])
    closed = elkai.Coordinates2D(read_cities(instance)).solve_tsp(runs=1)
    tour.write_text("\n".join(closed[:-1]) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
