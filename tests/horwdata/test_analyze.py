import json
import threading
from math import pi, sin

import pytest

import horwlib as hw
from horwbook.cli import main
from horwbook.pipeline.progress import Terminal
from horwdata.analysis import describe, slem_and_gap
from tests.oracles import complex_of


@pytest.fixture
def analyze(tmp_path, capsys):
    def run(text, *options):
        (tmp_path / "data.csv").write_text(text, encoding="utf-8")
        status = main(["analyze", str(tmp_path / "data.csv"), *options])
        return status, *capsys.readouterr()

    return run


def test_disconnected_data_is_counted_whole_and_measured_in_part(analyze):
    status, out, _ = analyze("a,b,c\nc,d\nx,y\n", "--q", "0.5", "--json")
    report = json.loads(out)
    assert status == 0
    assert [report[key] for key in ("vertices", "edges", "triangles", "components")] == [6, 5, 1, 2]
    assert [report[key] for key in ("slem", "ipr", "mfpt")] == pytest.approx(
        [0.6313361395, 13 / 49, 97 / 12]
    )
    assert [trap["edge"] for trap in report["traps"]] == [
        ["a", "b"],
        ["a", "c"],
        ["b", "c"],
        ["c", "d"],
    ]
    assert "disconnected" in report["notes"][0]


def test_the_text_has_the_same_numbers_and_safe_labels(analyze):
    _, out, _ = analyze("<b>,\x1b[2J,c\nc,d\n", "--q", "1/2")
    shown = " ".join(out.split())
    for words in (
        "φ0 0.25",
        "Face clusters 1 Largest cluster 3 edges",
        "MFPT 8.08333333",
        "<b> – c",
    ):
        assert words in shown
    assert "\x1b" not in out


def test_a_slow_walk_shows_its_gap_and_never_a_bare_1():
    report = hw.analyze(hw.SimplicialComplex((k, (k + 1) % 200) for k in range(200)))
    assert report["gap"] == pytest.approx(sin(pi / 200) ** 2)  # a lazy walk on a ring
    assert f"{report['gap']:.3g}" in describe(report)
    assert slem_and_gap(report, digits=2)[0] == f"1 − {report['gap']:.3g}"

    assert slem_and_gap(hw.analyze(complex_of("012 234"), q=0), digits=9) == ("1", "0")
    too_slow = hw.analyze(complex_of("012 234"), q=1e-20)
    assert too_slow["gap"] is None
    assert "one closed class" in too_slow["notes"][0]


def test_what_cannot_be_given_is_explained():
    report = hw.analyze(complex_of("012 234"), q=0)
    assert (report["slem"], report["ipr"], report["mfpt"], report["traps"]) == (1, None, None, [])
    assert "not unique" in report["notes"][0]
    assert "infinite" in report["notes"][1]

    report = hw.analyze(hw.random_complex(140, 0.05, seed=0))
    assert report["mfpt"] is None
    assert "the limit is 8,000" in report["notes"][0]
    limit = report["edges"] * hw.theory.limit_ipr_mfpt(138 * 0.05, 0.1, 2000)[1]
    assert report["mfpt_estimate"] == pytest.approx(limit, rel=0.03)
    assert 0 < report["mfpt_error"] < 0.01 * limit
    assert "(an estimate)" in describe(report)
    assert 0 < report["slem"] < 1 < report["ipr"] * report["edges"]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ('{"incidences": []}', [], "at least one edge"),
        ("1,2\n", ["--q", "0,5"], "For a decimal write 0.5"),
        ("1,2\n", ["--q", "nan"], "got nan"),
        ("1,2\n", ["--ignore", "9"], "--ignore takes"),
        ("1,2\n", ["--encoding", "klingon"], "no text encoding"),
        ("who,whom\nAl,Bo\nBo,Cy\n", [], "--header`"),
    ],
)
def test_refusals_are_one_line(analyze, text, options, message):
    status, out, error = analyze(text, *options)
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert message in error


def test_a_terminal_sees_progress_and_a_stop_promises_nothing(analyze, monkeypatch):
    def wait_and_stop(walk):
        assert seen.wait(60)
        raise KeyboardInterrupt

    seen = threading.Event()
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr(Terminal, "status", lambda _, text: "MFPT" in text and seen.set())
    monkeypatch.setattr(hw.EdgeWalk, "mfpt", wait_and_stop)
    status, _, error = analyze("1,2,3\n")
    assert (status, error.split()[-1]) == (130, "Stopped.")
