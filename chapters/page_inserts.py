"""Text that one page takes from other chapters' results, where it has `<!-- insert: NAME -->`."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from horwbook.build.execution import STAMP
from horwbook.notebook.prose import grid, literal
from horwbook.notebook.records import RESULTS, read_json
from horwbook.site.markup import picture

Folders = Sequence[Path]  # the executed chapters, in the book's order


def _verdicts(folders: Folders) -> str:
    from paper_claims import summary  # brings pandas, which only this insert needs

    paths = [
        path
        for folder in folders
        for path in folder.glob(f"{RESULTS}/claims/claims.json")
    ]
    if not paths:
        return ""
    records = read_json(paths[0])
    main = [
        record["verdict"] for record in records if record["id"].endswith("-peak")
    ]
    upheld = main.count("reproduced")
    failed = [
        f"Not reproduced: *{r['claim']}*"
        for r in records
        if r["verdict"] == "not reproduced"
    ]
    headline = (
        f"{summary(records)} The main result is that relaxation, localization and transport are "
        "each at their worst at an intermediate density. This run reproduces it for "
        f"{'all three' if upheld == 3 else f'{upheld} of the three'}."
    )
    return "\n\n".join([headline, *failed])


def _gallery(folders: Folders) -> str:
    sections = []
    for folder in folders:
        for path in folder.glob(f"{RESULTS}/*/fig[0-9].json"):
            record, stem = read_json(path), f"{RESULTS}/{folder.name}/{path.stem}"
            sections.append(
                f"## After the paper's Fig. {path.stem[-1]}\n\n"
                f"{picture(stem, record['alt'])}\n\n"
                f"{record['caption']} See it [in its chapter]({folder.name}.ipynb#fig-{path.stem})."
            )
    return "\n\n".join(sections)


def _provenance(folders: Folders) -> str:
    stamps = {folder.name: read_json(folder / STAMP) for folder in folders}
    rows = []
    for name, stamp in stamps.items():
        values = dict(stamp["parameters"])
        seed = values.pop("seed", "none")
        settings = "; ".join(
            f"{key} = {value}" for key, value in values.items() if value is not None
        )
        rows.append(
            [
                f"[{name}]({name}.ipynb)",
                seed,
                f"{stamp['seconds']:.0f} s",
                literal(settings),
            ]
        )
    versions = next(iter(stamps.values()))["versions"]
    chapters = grid(["Chapter", "Seed", "Time", "Other parameters"], rows)
    packages = grid(["Package", "Version"], versions.items())
    return f"## Chapters\n\n{chapters}\n\n## Versions\n\n{packages}"


_INSERTS: dict[str, Callable[[Folders], str]] = {
    "verdicts": _verdicts,
    "gallery": _gallery,
    "provenance": _provenance,
}


def fill(text: str, folders: Folders) -> str:
    """Replace each marker by its text."""
    marker = rf"<!-- insert: ({'|'.join(_INSERTS)}) -->"
    return re.sub(marker, lambda found: _INSERTS[found[1]](folders), text)
