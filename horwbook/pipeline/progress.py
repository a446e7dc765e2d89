"""Telling the user how far the work has got."""

import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager


class Terminal:
    """Lines that stay, above one line of status; in a log, the status appears now and then."""

    def __init__(self) -> None:
        self.live = sys.stderr.isatty()
        self.logged = time.monotonic()
        self.told: set[str] = set()

    def line(self, text: str, end: str = "\n") -> None:
        erase = "\r\033[K" if self.live else ""
        print(erase + text, end=end, file=sys.stderr, flush=True)

    def once(self, lines: Iterable[str]) -> None:
        for text in lines:
            if text not in self.told:
                self.told.add(text)
                self.line(text)

    def status(self, text: str) -> None:
        if self.live:
            self.line(text[: shutil.get_terminal_size().columns - 1], end="")
        elif time.monotonic() - self.logged > 10:
            self.logged = time.monotonic()
            self.line(text)


@contextmanager
def show_elapsed(first: str) -> Iterator[Callable[[str], None]]:
    """On a terminal, show the stage and the time of work that lasts; yield a way to name stages."""
    terminal = Terminal()
    stages = [first]
    began = time.monotonic()
    done = threading.Event()

    def tick() -> None:
        while terminal.live and not done.wait(0.5):
            terminal.status(f"  {stages[-1]}; {time.monotonic() - began:.0f} s so far")

    thread = threading.Thread(target=tick, daemon=True)
    thread.start()
    try:
        yield stages.append
    finally:
        done.set()
        thread.join()
        terminal.line("", end="")
