"""Telling the user how far a build has got."""

import shutil
import sys
import time
from collections.abc import Iterable, Sequence


class Terminal:
    """Lines that stay, above one line of status; in a log, the status appears now and then."""

    def __init__(self) -> None:
        self.live, self.logged = sys.stderr.isatty(), time.monotonic()
        self.told: set[str] = set()

    def line(self, text: str, end: str = "\n") -> None:
        print("\r\033[K" * self.live + text, end=end, file=sys.stderr, flush=True)

    def once(self, lines: Iterable[str]) -> None:
        for text in set(lines) - self.told:
            self.told.add(text)
            self.line(text)

    def status(self, text: str) -> None:
        if self.live:
            self.line(text[: shutil.get_terminal_size().columns - 1], end="")
        elif time.monotonic() - self.logged > 10:
            self.logged = time.monotonic()
            self.line(text)


def time_left(
    finished: Sequence[tuple[float, float]],
    running: Sequence[tuple[float, float, float]],
    waiting: Sequence[float],
) -> str:
    """Estimate the time left for all the chapters, from the seconds that each declares.

    Those are scaled by the pace of the `finished` (declared, taken). A `running` chapter (declared,
    taken, left of its present sweep) needs at least what its sweep does.
    """
    pace = (10 + sum(taken for _, taken in finished)) / (10 + sum(cost for cost, _ in finished))
    work = sum(max(pace * cost - taken, sweep, 1) for cost, taken, sweep in running)
    seconds = (work + pace * sum(waiting)) / max(len(running), 1)
    return (
        f"about {seconds / 60:.0f} min" if seconds > 90 else f"about {5 * (seconds // 5 + 1):.0f} s"
    )
