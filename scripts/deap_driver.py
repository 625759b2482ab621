"""The conventional GA of Borna and Haji Hashemi, built from DEAP's own operators.

Usage: deap_driver.py MATRIX POPULATION GENERATIONS SEED. See bench_papers.py, which calls it.
"""

import importlib
import json
import random
import sys
import time
from pathlib import Path

# DEAP has no type annotations.
tools = importlib.import_module("deap.tools")

# One of DEAP's swaps moves two cities, so this moves 5% of them, as the paper does.
SWAP_RATE = 0.025


def main() -> None:
    """Makes one run, and prints its time, evaluations and best length as JSON."""
    weights = [[int(word) for word in row.split()] for row in Path(sys.argv[1]).read_text().splitlines()]
    size, generations, seed = map(int, sys.argv[2:])
    random.seed(seed)

    def measured(tour: list[int]) -> tuple[int, list[int]]:
        return sum(weights[a][b] for a, b in zip(tour, tour[1:] + tour[:1], strict=True)), tour

    started = time.perf_counter()
    population = [measured(random.sample(range(len(weights)), len(weights))) for _ in range(size)]
    evaluations = size
    for _ in range(generations):
        population = sorted(population)[: size // 2]
        # Plain copies spare DEAP the deep copy that its toolbox would make.
        children = [tour[:] for _, tour in random.sample(population, len(population))]
        for a, b in zip(children[::2], children[1::2], strict=False):
            tools.cxPartialyMatched(a, b)
        for child in children:
            tools.mutShuffleIndexes(child, SWAP_RATE)
            population.append(measured(child))
        evaluations += len(children)
    seconds = time.perf_counter() - started
    print(json.dumps({"seconds": seconds, "evaluations": evaluations, "length": min(population)[0]}))


if __name__ == "__main__":
    main()
