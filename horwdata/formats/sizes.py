"""Refusing groups that are too large, and naming a size that is sure to be small enough."""

from collections import Counter
from collections.abc import Iterable
from math import comb

from horwdata.formats.advice import Doubt, Meaning
from horwdata.formats.files import FormatError
from horwlib._checks import MAX_SIMPLEX, MAX_TRIANGLES


def too_large(problem: str, sizes: Iterable[int]) -> FormatError:
    """Return the refusal, with the largest --max-size that fits even if no groups overlap."""
    counts = Counter(sizes)
    edges = triangles = groups = 0
    fitting: list[Meaning] = []
    for size, count in sorted(counts.items()):
        edges += count * comb(size, 2)
        triangles += count * comb(size, 3)
        groups += count
        if size > MAX_SIMPLEX or max(edges, triangles) > MAX_TRIANGLES:
            break
        if size >= 2:
            kept = f"keeps {groups:,} of the {counts.total():,} groups, as they are"
            fitting = [Meaning("the largest groups may go", {"max_size": size}, kept)]
    return Doubt(problem, *fitting) if fitting else FormatError(problem)


def refuse_large_groups(sizes: list[int]) -> None:
    """Refuse what the sizes alone show to be past the limit."""
    largest = max(sizes, default=0)
    if largest > MAX_SIMPLEX:
        problem = f"a group has {largest:,} vertices, and the limit is {MAX_SIMPLEX}"
        raise too_large(problem, sizes)
