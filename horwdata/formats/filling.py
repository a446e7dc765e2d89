"""Making triangles out of pairs."""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Hashable, Iterable, Sequence
from datetime import UTC, datetime
from decimal import Decimal, InvalidOperation
from itertools import combinations

from horwdata.formats.files import FormatError, shown
from horwlib._checks import MAX_TRIANGLES, within

Group = Collection[Hashable]


def all_triangles(edges: Iterable[Sequence[Hashable]]) -> list[Group]:
    """Return every triangle of a graph."""
    order: dict[Hashable, int] = {}
    later = defaultdict[Hashable, set[Hashable]](set)
    for edge in edges:
        u, v = sorted(edge, key=lambda vertex: order.setdefault(vertex, len(order)))
        if u != v:
            later[u].add(v)
    pairs = [(u, v) for u in list(later) for v in later[u]]
    count = sum(len(later[u] & later[v]) for u, v in pairs)
    within("The graph has {} triangles", count, MAX_TRIANGLES)
    return [(u, v, w) for u, v in pairs for w in later[u] & later[v]]


def read_time(line: int, cell: str) -> Decimal:
    """Read a number, or an ISO date as seconds. Decimals keep 0.1 + 0.2 within a window of 0.3."""
    try:
        number = Decimal(cell)
        if number.is_finite() and abs(number.adjusted()) < 100:
            return number
    except InvalidOperation:
        pass
    try:
        moment = datetime.fromisoformat(cell)
    except ValueError:
        raise FormatError(
            f"line {line} has the time {shown(cell)}. Write a number, with a point for any "
            "decimals, or a date such as 2024-05-31 or 2024-05-31 14:00."
        ) from None
    return Decimal(str(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()))


def timed_triangles(contacts: Iterable[tuple[Decimal, Group]], window: float) -> list[Group]:
    """Return the triangles whose three pairs met within `window` of one another."""
    recent = deque[tuple[Decimal, Hashable, Hashable]]()
    near = defaultdict[Hashable, Counter[Hashable]](Counter)  # the graph of the recent contacts
    found: set[frozenset[Hashable]] = set()
    span = Decimal(str(window))
    for now, group in sorted(contacts, key=lambda contact: contact[0]):
        while recent and now - recent[0][0] > span:
            _, u, v = recent.popleft()
            for one, other in ((u, v), (v, u)):
                near[one][other] -= 1
                if not near[one][other]:
                    del near[one][other]
        for u, v in combinations(set(group), 2):
            if v not in near[u]:
                found.update(frozenset((u, v, w)) for w in near[u].keys() & near[v].keys())
                within("The contacts make at least {} triangles", len(found), MAX_TRIANGLES)
            near[u][v] += 1
            near[v][u] += 1
            recent.append((now, u, v))
    return list(found)
