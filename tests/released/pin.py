"""Write down what a release promises. Run this in a checkout of that release, after `horw build`:

    PYTHONPATH=.:chapters python PATH/TO/pin.py > interface.json

It imports nothing of the present tests, so that all that it writes comes from the release itself.
"""

import ast
import inspect
import json
import re
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

PUBLIC_MODULES = (
    "horwlib",
    "horwlib.operators",
    "horwlib.plots",
    "horwlib.theory",
    "horwbook.notebook",
    "horwbook.notebook.peaks",
    "horwbook.notebook.prose",
)


def resolve(name):
    """Return the object called `module:attribute`."""
    with suppress(ImportError):  # a submodule is an attribute only once it has been imported
        import_module(name.replace(":", "."))
    return resolve_name(name)


def spelt(parameter):
    stars = {"KEYWORD_ONLY": "*", "VAR_POSITIONAL": "*", "VAR_KEYWORD": "**"}
    default = "" if parameter.default is parameter.empty else f"={parameter.default}"
    default = re.sub("=<.*>", "=<object>", default)  # a function's text holds its address
    return stars.get(parameter.kind.name, "") + parameter.name + default


def arguments(found):
    """Spell the arguments of a function or a class; for anything else return None."""
    if not (inspect.isfunction(found) or inspect.ismethod(found) or inspect.isclass(found)):
        return None
    with suppress(ValueError):  # an exception has no signature
        return " ".join(map(spelt, inspect.signature(found).parameters.values()))
    return None


def with_members(names):
    """Give each name its arguments, and add the public members of those that are classes."""
    found = {}
    for name in sorted(names):
        value = resolve(name)
        found[name] = arguments(value)
        for member in vars(value) if inspect.isclass(value) else ():
            if not member.startswith("_"):
                found[f"{name}.{member}"] = arguments(getattr(value, member))
    return found


def used_names(code, is_ours):
    """Yield what some code imports, and the attributes that it takes from an imported module."""
    nodes = list(ast.walk(ast.parse(code)))
    bound = {}
    for node in nodes:
        if isinstance(node, ast.Import):
            ours = [each for each in node.names if is_ours(each.name)]
            bound |= {each.asname or each.name: f"{each.name}:" for each in ours}
        elif isinstance(node, ast.ImportFrom) and is_ours(node.module):
            bound |= {each.asname or each.name: f"{node.module}:{each.name}" for each in node.names}
    yield from bound.values()
    for node in nodes:
        owner = bound.get(ast.unparse(node.value)) if isinstance(node, ast.Attribute) else None
        if owner and inspect.ismodule(resolve(owner)):
            yield f"{resolve(owner).__name__}:{node.attr}"


def imports():
    """Find what the notebooks take from the project, and what a copy's own modules do."""
    chapters = Path("chapters")
    local = {path.stem for path in chapters.iterdir() if path.suffix in ("", ".py")}
    names = set()
    for path in chapters.glob("*.ipynb"):
        cells = json.loads(path.read_bytes())["cells"]
        code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
        names |= set(used_names(code, lambda m: m.startswith("horw") or m.split(".")[0] in local))
    for path in chapters.rglob("*.py"):
        names |= set(used_names(path.read_text("utf-8"), lambda m: m.startswith("horw")))
    return {name: arguments(resolve(name)) for name in sorted(names)}


def tables(build):
    """List the columns of each table in a build's folder."""
    import pandas as pd

    paths = sorted(Path(build, "html/chapters/results").glob("*/*.csv"))
    return {f"{path.parent.name}/{path.stem}": list(pd.read_csv(path)) for path in paths}


def interface():
    from horwbook.cli import horw
    from horwbook.pipeline.book import Book

    names = [f"{name}:{each}" for name in PUBLIC_MODULES for each in import_module(name).__all__]
    return {
        "names": with_members([*names, "horwbook.notebook.run:Run"]),
        "imports": imports(),
        "flags": {
            name: " ".join(
                flag
                for option in command.params
                for flag in (*option.opts, *option.secondary_opts)
                if flag.startswith("-")
            )
            for name, command in horw.commands.items()
        },
        "parameters": {
            name: source.default_values() for name, source in Book(Path.cwd()).chapters.items()
        },
        "tables": tables("_build"),
    }


if __name__ == "__main__":
    print(json.dumps(interface(), indent=1, ensure_ascii=False))
