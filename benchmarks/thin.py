"""How the time for λ* and the IPR grows on long, thin complexes, at q = 0.1 and on one thread.

To time another version of the library, run this file with that version first on PYTHONPATH. A
number as the argument leaves out the sizes above it.
"""

import sys
from math import pi, sin
from time import perf_counter

from threadpoolctl import threadpool_limits

import horwlib as hw
from benchmarks.shapes import comet, ring, sheet, strip

SIZES = (1_000, 10_000, 100_000)
SHAPES = {
    "Ring": ring,
    "Strip": lambda edges: strip(edges // 2),
    "Sheet": lambda edges: sheet(round((edges / 3) ** 0.5) + 1),
    "Ring with a hub": lambda edges: comet(edges // 2),
}


def timed(X: hw.SimplicialComplex, name: str) -> tuple[float, float]:
    """Return the least time of three, or of one if that is long, and the value."""
    times: list[float] = []
    while len(times) < 3 and sum(times) < 3:
        start = perf_counter()
        value = getattr(hw.EdgeWalk(X, 0.1), name)()
        times.append(perf_counter() - start)
    return min(times), value


def main(largest: int) -> None:
    sizes = [size for size in SIZES if size <= largest]
    timed(ring(50), "slem")  # loads the compiled code
    print("| Shape | Of | " + " | ".join(f"{size:,} edges" for size in sizes) + " |")
    print("|---" * (len(sizes) + 2) + "|")
    for name, shape in SHAPES.items():
        complexes = [hw.random_complex(shape(size), 0.7, seed=0) for size in sizes]
        for observable, symbol in (("slem", r"λ\*"), ("ipr", "IPR")):
            if observable == "slem" or len(complexes[0].sides):  # with no triangle, π is uniform
                times = [f"{timed(X, observable)[0]:.2g} s" for X in complexes]
                print(f"| {name} | {symbol} | {' | '.join(times)} |")
    errors = [(1 - timed(ring(size), "slem")[1]) / sin(pi / size) ** 2 - 1 for size in sizes]
    print(f"\nThe ring's gap differs from sin²(π/E) by a relative {max(map(abs, errors)):.0e}.")


if __name__ == "__main__":
    with threadpool_limits(1):
        main(int(sys.argv[1]) if len(sys.argv) > 1 else SIZES[-1])
