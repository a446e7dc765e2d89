"""The forecast comes from timed work. Here the times are made up, so that no test is timed."""

import time

import pytest

import horwlib as hw
from horwbook.channel import Progress
from horwbook.pipeline import costs, forecast
from horwbook.pipeline.book import Book
from horwbook.pipeline.costs import Cost
from horwbook.pipeline.forecast import Forecast
from horwbook.pipeline.jobs import make_jobs
from horwbook.pipeline.settings import Setting, read_parameter_file
from tests.books import ROOT
from tests.processes import wait_until

BOOK = Book(ROOT)


@pytest.fixture
def made_up_times(monkeypatch):
    """An exact MFPT takes a second, and all else a hundredth."""

    def seconds(chunk):
        return sum(1 if task.observable.key == "mfpt" else 0.01 for task in chunk.tasks)

    monkeypatch.setattr(costs, "_seconds_for_one", seconds)
    monkeypatch.setattr(forecast, "PATIENCE", 0)
    monkeypatch.setattr(forecast, "INTERVAL", 0.01)


def test_a_cost_counts_the_complexes_and_falls_as_the_cache_fills(made_up_times, tmp_path):
    cost = Cost.of("mfpt", 6, [0, 0.1, 0.5], [0.1, 0.5], 30)
    assert cost.whole == cost.left(tmp_path) == pytest.approx(2 * (1 + 30 + 30))
    hw.sweep("mfpt", 6, 0.5, [0.1, 0.5], 30, cache=tmp_path)
    assert cost.left(tmp_path) == pytest.approx(2 * (1 + 30))


def test_a_run_of_hours_says_so_and_names_cheaper_settings(made_up_times, tmp_path):
    jobs = make_jobs(BOOK, ["mfpt"], settings=[Setting("mfpt", "n", "96")])
    told = []
    with Forecast(jobs, tmp_path, 2, told.append, is_local=True) as ahead:
        clock = ahead.start(jobs[0], 2)
        time.sleep(0.3)
        assert ahead.left is None  # no cell has been timed
        clock.plain.append(1)
        wait_until(lambda: len(told) == 3)
    # 31 inner values of p, each with 4 q on 1,000 complexes and 13 q on 250, on two cores. An
    # estimate is random, so it is also repeated at the two ends.
    assert told == [
        "This will take about 31 hours. Ctrl-C stops it, and keeps what is done.",
        "With `-p realizations 4`, chapter mfpt would take about 11 min.",
        "With `-p method estimate`, chapter mfpt would take about 20 min.",
    ]


def test_a_chapter_that_declares_only_seconds_is_forecast_from_its_sweep(made_up_times, tmp_path):
    jobs = make_jobs(BOOK, ["survival"])
    assert jobs[0].source.chapter.seconds
    told = []
    with Forecast(jobs, tmp_path, 2, told.append, is_local=True) as ahead:
        clock = ahead.start(jobs[0], 2)
        clock.plain.append(1)
        clock.progress = Progress(None)
        time.sleep(0.3)
        assert ahead.left is None
        clock.progress = Progress(3 * 86400)
        wait_until(lambda: len(told) == 2)
    assert "about 3.0 days" in told[0]
    assert told[1] == "With `-p realizations 2`, chapter survival would take about 9 min."


def test_the_chapters_make_the_very_sweeps_that_they_declare(built, made_up_times, monkeypatch):
    monkeypatch.chdir(built.parent)
    settings = read_parameter_file(built.parent / "my.yml")
    declaring = [name for name, source in BOOK.chapters.items() if source.chapter.work]
    assert len(declaring) >= 8
    for job in make_jobs(BOOK, declaring, "quick", settings, lambda notice: None):
        chapter = job.source.chapter
        for sweep in chapter.work(**chapter.settle(job.values)):
            cost = Cost.of(*sweep)
            assert cost.left(built / "cache") == 0 < cost.whole, (job.name, sweep[:2])


def test_the_estimate_can_be_chosen_at_any_size():
    def swept(**values):
        settings = [Setting("mfpt", name, value) for name, value in values.items()]
        (job,) = make_jobs(BOOK, ["mfpt"], settings=settings)
        chapter = job.source.chapter
        return {sweep[0] for sweep in chapter.work(**chapter.settle(job.values))}

    assert swept(n="100") == swept(n="101", method="exact") == {"mfpt"}
    assert swept(n="101") == swept(n="8", method="estimate") == {"mfpt_estimate"}
