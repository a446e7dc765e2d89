"""ScHoLP pairs: NAME-nverts.txt has each simplex's size, and NAME-simplices.txt their members."""

import re
from itertools import islice
from pathlib import Path

from horwdata.formats.files import FormatError, Simplices, read_bytes, shown, to_text
from horwdata.formats.sizes import refuse_large_groups

PART = re.compile(r"(.*?)(nverts|simplices)\.txt(\.gz)?")


def find_pair(path: Path) -> tuple[Path, Path] | None:
    """Return the files of sizes and members, given either one or their folder."""
    if path.is_dir():
        parts = [PART.fullmatch(file.name) for file in path.iterdir()]
        names = sorted({part[1] for part in parts if part and part[2] == "nverts"})
        if len(names) != 1:
            raise FormatError(
                f"a folder must hold one NAME-nverts.txt, and this has {len(names)}. Name a file."
            )
        folder, name = path, names[0]
    elif part := PART.fullmatch(path.name):
        folder, name = path.parent, part[1]
    else:
        return None

    def existing(kind: str) -> Path | None:
        choices = [folder / f"{name}{kind}.txt{suffix}" for suffix in ("", ".gz")]
        return path if path in choices else next(filter(Path.is_file, choices), None)

    sizes, members = existing("nverts"), existing("simplices")
    if sizes and not members:
        raise FormatError(f"its partner {name}simplices.txt is missing")
    return (sizes, members) if sizes and members else None


def _integers(path: Path, encoding: str | None) -> list[int]:
    values = []
    for number, line in enumerate(to_text(read_bytes(path), encoding).split("\n"), 1):
        text = line.strip()
        if text and not text.startswith("#"):
            if not (text.isdecimal() and len(text) < 100):
                raise FormatError(
                    f"line {number} of {path.name} must be a whole number, got {shown(text)}"
                )
            values.append(int(text))
    return values


def scholp_simplices(
    pair: tuple[Path, Path], encoding: str | None, max_size: int | None
) -> Simplices:
    """Cut the run of members into simplices."""
    sizes = _integers(pair[0], encoding)
    refuse_large_groups([size for size in sizes if max_size is None or size <= max_size])
    members = _integers(pair[1], encoding)
    if sum(sizes) != len(members):
        raise FormatError(
            f"the sizes in {pair[0].name} add up to {sum(sizes):,}, "
            f"but {pair[1].name} lists {len(members):,} members"
        )
    run = iter(members)
    return [list(islice(run, size)) for size in sizes]
