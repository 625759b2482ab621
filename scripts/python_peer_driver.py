"""Runs elkai or fast-tsp for bench_reference.py, on an EUC_2D file that it wrote.

    python python_peer_driver.py elkai|fast-tsp FILE SECONDS

Prints the tour and the seconds that the search took. Reading the file and building fast-tsp's matrix are
not counted. elkai makes one run and takes no limit.
"""

import importlib
import json
import math
import sys
import time
from pathlib import Path


def main() -> None:
    peer, file, limit = sys.argv[1:]
    rows = [line.split() for line in Path(file).read_text().splitlines() if line[0].isdigit()]
    points = [(float(x), float(y)) for _, x, y in rows]
    library = importlib.import_module(peer.replace("-", "_"))
    if peer == "elkai":
        problem = library.Coordinates2D({str(city): point for city, point in enumerate(points)})
        started = time.perf_counter()
        tour = problem.solve_tsp(runs=1)[:-1]
    else:
        matrix = [[int(math.dist(a, b) + 0.5) for b in points] for a in points]
        started = time.perf_counter()
        tour = library.find_tour(matrix, duration_seconds=float(limit), max_threads=1)
    seconds = time.perf_counter() - started
    print(json.dumps({"seconds": seconds, "tour": [int(city) + 1 for city in tour]}))


if __name__ == "__main__":
    main()
