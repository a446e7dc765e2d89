"""An edit to a style sheet or a script executes only the chapters that are given it."""

import pytest

from horwbook.errors import BuildError
from horwbook.pipeline.book import Book
from horwbook.pipeline.execution import Machine, update
from horwbook.pipeline.jobs import make_jobs
from tests.books import ROOT, write_chapter


def stamps(root):
    book = Book(root)
    jobs = make_jobs(book, ["intro", "primer", "explorer"], checked=lambda job: True)
    return {job.name: job.stamp for job in jobs}


@pytest.mark.parametrize(
    ("file", "stale"),
    [
        ("laboratory/panel.css", ""),
        ("laboratory/worker.js", ""),
        ("laboratory/a_new_one.js", ""),
        ("explorer_widget/compact.js", ""),
        ("laboratory/laboratory.css", "explorer"),
        ("explorer_widget/race.js", "explorer"),
        ("laboratory/__init__.py", "intro primer explorer"),
        ("paper_claims/numbers.csv", "intro primer explorer"),
    ],
)
def test_what_an_edit_makes_stale(file, stale, tmp_path):
    Book(ROOT).copy(tmp_path)
    before = stamps(tmp_path)
    with (tmp_path / "chapters" / file).open("a") as edited:
        edited.write("\n")
    after = stamps(tmp_path)
    assert [name for name in before if before[name] != after[name]] == stale.split()


def test_a_chapter_that_reads_what_it_was_not_given_fails(small_book):
    package = small_book / "chapters/looks"
    package.mkdir()
    (package / "__init__.py").write_text("STYLE = open(__path__[0] + '/a.css').read()")
    (package / "a.css").write_text("p { color: teal }")
    (small_book / "_config.yml").write_text("horw_only_for:\n  looks/*: [one]")
    for name in ("one", "two"):
        write_chapter(small_book, name, "import looks\nprint(looks.STYLE)")
    one, two = make_jobs(Book(small_book), ["one", "two"])
    executed, machine = small_book / "executed", Machine(small_book / "cache")

    update([one], executed, machine)
    assert "teal" in (executed / "one/one.ipynb").read_text()
    with pytest.raises(BuildError, match=r"(?s)Chapter two failed.*a\.css"):
        update([two], executed, machine)


@pytest.mark.parametrize("rules", ["[a.css]", "{a.css: one}", "{a.css: }"])
def test_a_malformed_list_is_refused(rules, small_book, refusal):
    (small_book / "_config.yml").write_text(f"# for horwbook\nhorw_only_for: {rules}")
    assert "must give each pattern a list of chapters" in refusal("build")
