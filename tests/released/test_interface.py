"""A program written against a release keeps working, and a seed keeps its numbers.

All that is in `format1/`, and every number here, was written by commit f976995. All that is in
`format2/` was written by commit ed936b9, and all in `c8d7e9d/` by that commit. Their names include
those that their chapters import, since every copy that `horw init` made imports them too.
"""

import inspect
import json
import re
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest

import horwlib as hw
from horwlib.book.explorer import growing_complex
from horwlib.cli import main

FORMAT1 = Path(__file__).parent / "format1"
FORMAT2 = Path(__file__).parent / "format2"
C8D7E9D = Path(__file__).parent / "c8d7e9d"


def released(part):
    """List one part of each release's interface, as cases for a test."""
    return [
        pytest.param(name, promise, id=f"{folder.name}-{name}")
        for folder in (FORMAT1, FORMAT2, C8D7E9D)
        for name, promise in json.loads((folder / "interface.json").read_text())[part].items()
    ]


def spelt(parameter):
    stars = {"KEYWORD_ONLY": "*", "VAR_POSITIONAL": "*", "VAR_KEYWORD": "**"}
    default = "" if parameter.default is parameter.empty else f"={parameter.default}"
    default = re.sub("=<.*>", "=<object>", default)  # a function's text holds its address
    return stars.get(parameter.kind.name, "") + parameter.name + default


@pytest.mark.parametrize(("name", "arguments"), released("names"))
def test_a_name_keeps_its_arguments_and_gains_only_optional_ones(name, arguments):
    with suppress(ImportError):  # a submodule is an attribute only once it has been imported
        import_module(name.replace(":", "."))
    found = resolve_name(name)
    if arguments is not None:
        then = arguments.split()
        now = [spelt(parameter) for parameter in inspect.signature(found).parameters.values()]
        assert now[: len(then)] == then
        assert all("=" in added for added in now[len(then) :])


@pytest.mark.parametrize(("command", "flags"), released("flags"))
def test_a_command_keeps_its_flags(command, flags, capsys):
    assert main([command, "--help"]) == 0
    assert set(flags.split()) <= set(capsys.readouterr().out.replace(",", " ").split())


@pytest.mark.parametrize(("chapter", "defaults"), released("parameters"))
def test_a_chapter_keeps_its_parameters_and_their_defaults(chapter, defaults, capsys):
    assert main(["params", chapter]) == 0
    listed = [line.strip().partition("  (")[0] for line in capsys.readouterr().out.splitlines()]
    for name, default in defaults.items():
        assert f"{name} = {tuple(default) if name == 'source' else default}" in listed


def test_a_seed_keeps_its_complexes_and_walkers():
    def spell(X):
        return " ".join("".join(map(str, triangle)) for triangle in X.triangles)

    full = hw.random_complex(5, 1)
    assert spell(hw.random_complex(6, 0.2, seed=5)) == "145 256 456"
    assert list(map(spell, hw.ensemble(5, 0.2, 2, seed=1))) == ["123 125 135", "125 235"]
    assert spell(hw.random_complex(full, 0.3, seed=2)) == "123 124 134 234 235 245"
    assert spell(growing_complex(5, [0.3], 4)[0]) == "134 235"
    walk = hw.EdgeWalk(full, 0.5)
    assert walk.trajectory((1, 2), 4, seed=0) == [(1, 2), (1, 2), (2, 5), (2, 5), (2, 4)]
    assert walk.simulate((1, 2), (4, 5), 5, 99, seed=0).times.tolist() == [17, 9, 2, 4, 28]


@pytest.mark.parametrize(
    ("arguments", "mean"),
    [
        (("slem", 8, 0.1, 0.3), 0.7837737545995935),
        (("ipr", 8, 0.1, 0.3), 0.04917305696762411),
        (("mfpt", 8, 0.1, 0.3), 52.38211698293987),
        (("unit_multiplicity", 8, 0.1, 0), 2.3),
        (("inactive_fraction", 8, 0.1), 0.5339285714285714),
        (("mfpt", hw.random_complex(5, 1), 0.4, 0.3), 18.00410000065234),
    ],
)
def test_a_seed_keeps_its_means(arguments, mean):
    assert hw.sweep(*arguments, realizations=20, seed=7)["mean"][0] == pytest.approx(mean, 1e-10)


def test_a_seed_keeps_its_limits():
    limits = hw.theory.limit_ipr_mfpt(0.8, 0.1, 500, 1)
    assert limits == pytest.approx((1.7759409239389823, 3.6013996572200653), 1e-10)
