"""Watching processes that the tests start."""

import signal
import subprocess
import time
from contextlib import suppress

import psutil


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.02)


def alive(process):
    with suppress(psutil.Error):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def start_stoppable(command, **options):
    """Start a process that heeds Ctrl-C and a hang-up, even if pytest ignores them.

    It does under `nohup make test &`, and a child inherits that.
    """

    def heed_signals():
        for number in (signal.SIGINT, signal.SIGHUP):
            signal.signal(number, signal.SIG_DFL)

    return subprocess.Popen(command, preexec_fn=heed_signals, **options)


def stop_midway(process, cache, how):
    """Signal a process once it has cached a few chunks, and see all its descendants end."""
    wait_until(lambda: len(list(cache.rglob("*.chunk"))) >= 12 or process.poll() is not None)
    family = psutil.Process(process.pid).children(recursive=True)
    assert family
    process.send_signal(how)
    process.wait(60)
    wait_until(lambda: not any(map(alive, family)), 30)
