"""Sweeps with a rule or an ensemble of one's own."""

import importlib
import sys

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbclient import NotebookClient

import horwlib as hw
from horwlib.ensembles import workers
from tests.books import ROOT
from tests.oracles import dense_matrix, pair_mean, path, stationary_and_times

NAMES = ["slem", "ipr", "mfpt", "unit_multiplicity", "inactive_fraction"]


def paper(X, q):
    return hw.EdgeWalk(X, q).transition_matrix()


def lazy(X, q):
    return (np.eye(len(X.edges)) + paper(X, q)) / 2


def fan(n, p, rng):
    """A path, and some of the triangles that a hub makes with its edges."""
    edges = [(v, v + 1) for v in range(1, n - 1)]
    return hw.SimplicialComplex([*edges, *((0, *edge) for edge in edges if rng.random() < p)])


def test_the_papers_rule_and_ensemble_give_the_usual_table():
    arguments = [*NAMES, hw.Survival((1, 2), (5, 6), [3, 30])], [6, 7], [0, 0.2, 1], [0.1, 1], 5, 3
    usual = hw.samples(*arguments)
    pd.testing.assert_frame_equal(hw.samples(*arguments, rule=paper), usual, rtol=1e-9)
    own = hw.samples(*arguments, ensemble=hw.random_complex)
    pd.testing.assert_frame_equal(own, usual, check_exact=True)


def test_every_observable_follows_the_rule():
    def between(walk):
        return walk.mfpt(walk.complex.edges[0], (5, 6)) * walk.q

    arguments = ["mfpt", between], 6, [0, 0.3], 0.2, 4
    assert hw.sweep(*arguments, rule=lazy)["mean"].tolist() == pytest.approx(
        (2 * hw.sweep(*arguments)["mean"]).tolist()
    )


def test_a_rule_may_have_other_states_than_the_edges():
    def on_vertices(X, q):
        return hw.operators.edge_to_vertex(X) @ hw.operators.vertex_to_edge(X)

    assert hw.sweep("mfpt", 5, 0.5, 1, 2, rule=on_vertices)["mean"][0] == pytest.approx(8)
    with pytest.raises(ValueError, match="5 states for 10 edges"):
        hw.sweep(hw.Survival((1, 2), (1, 3), [1]), 5, 0.5, 1, 2, rule=on_vertices)


def test_a_rule_and_an_ensemble_together():
    drawn = []

    def recorded(n, p, rng):
        drawn.append(fan(n, p, rng))
        return drawn[-1]

    values = hw.samples("mfpt", 7, 0.5, 0.3, 6, rule=lazy, ensemble=recorded, jobs=1).value
    exact = [2 * pair_mean(stationary_and_times(dense_matrix(X, 0.3))[1]) for X in drawn]
    assert values.tolist() == pytest.approx(exact)


def test_an_ensemble_alone_has_the_fast_solvers_and_its_own_sizes():
    def book(n, p, rng):
        return hw.SimplicialComplex([(0, 1, page) for page in range(2, n)])

    # These 5,997 edges are past the limit of a MarkovChain, and n is past that of X(n, p).
    assert hw.sweep("ipr", 3000, 1, 1, 1, ensemble=book)["mean"][0] == pytest.approx(1 / 5997)


def test_survival_takes_the_labels_of_an_own_ensemble():
    table = hw.sweep(hw.Survival((0, 1), (1, 2), [1]), 3, 0, 1, 2, ensemble=lambda *_: path(2))
    assert table["mean"][0] == pytest.approx(0.75)


def test_an_ensemble_may_start_from_a_complex():
    table = hw.sweep("mfpt", path(2), 0.5, 0.5, 2, ensemble=lambda X, p, rng: X)
    assert (table.n[0], table["mean"][0]) == (3, pytest.approx(4))


@pytest.mark.parametrize("p", [0, 1])
def test_an_ensemble_may_be_random_at_the_ends(p):
    table = hw.sweep("mfpt", 8, p, 0.5, 10, ensemble=lambda n, p, rng: fan(n, 0.5, rng))
    assert table["sem"][0] > 0


def test_a_spawned_generator_differs_for_every_member():
    numbers = []

    def spawning(n, p, rng):
        numbers.append(rng.spawn(1)[0].random())
        return path(2)

    hw.sweep("mfpt", 40, 0.5, 0.5, 30, ensemble=spawning, jobs=1)
    assert len(set(numbers)) == 30


@pytest.mark.parametrize("own", [{"rule": lazy}, {"ensemble": fan}])
def test_own_functions_are_never_cached(own, tmp_path, caplog):
    table = hw.sweep("mfpt", 5, 0.5, 0.5, 2, cache=tmp_path, **own)
    assert table.equals(hw.sweep("mfpt", 5, 0.5, 0.5, 2, **own))
    assert list(tmp_path.iterdir()) == []
    assert "not cached" in caplog.text


@pytest.mark.parametrize("forks", [sys.platform == "linux", False])
def test_workers_see_a_module_that_was_edited_and_reloaded(forks, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "_can_fork", lambda: forks)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "edited_rule", raising=False)
    times = []
    for leaving in (0.5, 0.25):
        matrix = [[1 - leaving, leaving], [leaving, 1 - leaving]]
        (tmp_path / "edited_rule.py").write_text(f"def rule(X, q): return {matrix}")
        importlib.invalidate_caches()
        module = importlib.reload(importlib.import_module("edited_rule"))
        times += hw.sweep("mfpt", 4, [0.1, 0.2], 1, 2, rule=module.rule, jobs=2)["mean"].tolist()
    assert times == pytest.approx([2, 2, 4, 4])


@pytest.mark.parametrize("forks", [sys.platform == "linux", False])
def test_functions_from_a_notebook_give_one_table_on_any_number_of_cores(forks, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    code = f"""
import os, numpy as np, horwlib as hw
from horwlib.ensembles import workers
workers._can_fork = lambda: {forks}

def lazy(X, q):
    return rest * np.eye(len(X.edges)) + (1 - rest) * hw.EdgeWalk(X, q).transition_matrix()

def table(jobs):
    return hw.samples(
        ["mfpt", lambda walk: os.getpid()], 6, [0.2, 0.5], 0.1, 5, rule=lazy, jobs=jobs,
        ensemble=lambda n, p, rng: hw.random_complex(n, p * rng.random(), rng),
    ).groupby("observable").value.agg(list)

for rest in (0.5, 0.75):
    one, two = table(1), table(2)
    print(one["mfpt"] == two["mfpt"], os.getpid() in two["<lambda>"], sum(two["mfpt"]))
"""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    outputs = NotebookClient(notebook, kernel_name="python3").execute().cells[0].outputs
    words = "".join(output.text for output in outputs if output.name == "stdout").split()
    assert words[:2] == words[3:5] == ["True", "False"]
    assert float(words[5]) == pytest.approx(2 * float(words[2]))


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    ("own", "error", "cause"),
    [
        ({"rule": lambda X, q: [[0.9, 0.1], [0.5, 0.5]]}, ValueError, "transpose"),
        ({"rule": lambda X, q: None}, TypeError, r"rule\(X, q\) returned"),
        ({"ensemble": lambda n, p, rng: [(1, 2)]}, TypeError, "SimplicialComplex"),
        ({"ensemble": lambda n, p, rng: 1 / 0}, ZeroDivisionError, "division"),
    ],
)
def test_a_fault_in_an_own_function_says_where_it_happened(own, error, cause, jobs):
    with pytest.raises(error, match=cause) as caught:
        hw.sweep("mfpt", 5, 0.25, 0.5, 2, jobs=jobs, **own)
    assert "p=0.25" in caught.value.__notes__[-1]


def test_what_cannot_work_is_refused_before_any_work():
    with pytest.raises(ValueError, match="mfpt_estimate"):
        hw.sweep("mfpt_estimate", 5, 0.5, 0.5, rule=lazy)
    for name in ("rule", "ensemble"):
        with pytest.raises(TypeError, match=f"{name} must be a function"):
            hw.sweep("mfpt", 5, 0.5, 0.5, **{name: np.eye(10)})
