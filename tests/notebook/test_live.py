"""A chapter in a live kernel, whose user edits a parameter and runs cells out of order."""

import json

import pytest
from jupyter_client.manager import start_new_kernel

import horwlib as hw
from horwbook.notebook.folders import BUNDLED
from horwbook.notebook.source import Source

CELLS = {cell["id"]: cell["source"] for cell in Source(BUNDLED / "chapters/ipr.ipynb").cells}
PARAMETERS = "n = 6\nq = [0.1]\np = None\npoints = 5\nlog_p = True\nrealizations = 4\nseed = 0"
DECLARATION = CELLS["ipr-declaration"]
SETUP, SWEEP, FIGURE = CELLS["setup"], CELLS["sweep"], CELLS["figure"]
VERDICTS = CELLS["verdicts"]


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    hw.sweep("ipr", 6, 0.3, 0.1, 4)  # so that the kernel has no notice about compiling to show
    manager, client = start_new_kernel(cwd=str(folder))

    def run(*cells):
        """Return all that the cells show, an error included."""
        shown = []
        for cell in cells:
            client.execute_interactive(
                cell, allow_stdin=False, output_hook=lambda m: shown.append(m["content"])
            )
        return "".join(c.get("text", "") + "".join(c.get("traceback", [])) for c in shown)

    run.saved = lambda: json.loads((folder / "results/ipr/fig4.json").read_text())["parameters"]
    yield run
    client.stop_channels()
    manager.shutdown_kernel(now=True)


@pytest.fixture
def run(kernel):
    kernel("%reset -f", PARAMETERS)
    assert kernel(DECLARATION, SETUP, SWEEP, FIGURE) == ""
    return kernel


@pytest.mark.parametrize("edit", [PARAMETERS.replace("n = 6", "n = 9"), "n = 9"])
def test_a_new_value_gets_its_own_grid_and_old_results_are_not_drawn(run, edit):
    assert run(edit) == ""
    for cell in (SWEEP, "run.save('fig4', table)"):
        shown = run(cell)
        assert shown.startswith("n has changed since the chapter started. Run the parameters cell")
        assert "Traceback" not in shown

    assert run(SETUP) == ""
    advice = f"table was computed with other parameters. Run the cell that begins `{SWEEP[:20]}"
    assert run(FIGURE).startswith(advice)
    assert "other parameters" in run(VERDICTS)
    assert "other parameters" in run("run.save('never_saved_before', table)")
    assert "other parameters" in run("run.save('fig4', table.copy())")
    assert run.saved()["n"] == 6

    assert run(SWEEP, FIGURE) == ""
    assert run.saved()["p"] == hw.p_grid(9, 0.1, 5)
    assert run("print(run.previous['n'], {*run.previous['table'].n})") == "6 {6}\n"


def test_one_number_becomes_a_list_again(run):
    assert run(PARAMETERS.replace("[0.1]", "0.3"), SETUP, SWEEP, FIGURE) == ""
    assert run.saved()["q"] == [0.3]


def test_rerunning_the_first_cells_unchanged_loses_nothing(run):
    assert run(PARAMETERS, "points = 5", SETUP, SETUP, FIGURE) == ""
    assert run("print(run.previous)") == "{}\n"


@pytest.mark.parametrize("cell", ["for p in (0.1, 0.2): pass", "q.append(0.5)", "q = 7"])
def test_a_borrowed_name_stops_the_figures_and_costs_no_variable(run, cell):
    assert run("mine = table.copy()", cell) == ""
    assert "from the top" in run(SWEEP)
    assert "from the top" in run("run.save('fig4', table)")
    assert run(PARAMETERS, SETUP, FIGURE, "print(len(mine))") == "5\n"
    assert run.saved()["q"] == [0.1]


def test_a_students_variables_outlive_a_new_start(run):
    assert run("mine = table.copy()", "n = 9", SETUP, SWEEP, FIGURE) == ""
    assert run("print({*mine.n}, {*table.n})") == "{6} {9}\n"


def test_a_result_that_the_new_values_do_not_make_holds_nothing_up(run):
    cells = [SETUP, SWEEP, FIGURE, "if n == 6: extra = table.copy()", "run.save('late', table);"]
    assert run(*cells[1:], "n = 9", *cells) == ""


def test_the_notebook_names_the_parameters_that_the_text_does_not_describe(run):
    shown = "from IPython.utils.capture import capture_output\nwith capture_output() as seen:\n"
    shown += "    this.start(globals())\nprint(*(o.data['text/markdown'] for o in seen.outputs))"
    assert "differ from the defaults:** n = 6 (default: 16)" in run(shown)
    assert run("n = 16; q = [0.1, 0.5, 0.9]; seed = 3", shown).strip() == ""


def test_no_hook_is_installed(run):
    hooks = "get_ipython().events.callbacks.values()"
    ours = f"[hook for group in {hooks} for hook in group if 'horw' in hook.__module__]"
    assert run(f"print({ours}, get_ipython().custom_exceptions)") == "[] ()\n"


def test_a_change_within_the_figures_cell_is_refused(run):
    assert "seed has changed since" in run(f"seed = 5\n{FIGURE}")


def test_a_parameter_with_no_declared_kind_is_recorded(run):
    run(f"{PARAMETERS}\ncolour = 'red'", SETUP, SWEEP, FIGURE)
    assert run.saved()["colour"] == "red"
