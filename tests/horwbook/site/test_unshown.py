"""An output that only a live notebook can show neither vanishes nor stops the run."""

from tests.books import horw, write_chapter

CODE = """\
display({"application/vnd.plotly.v1+json": {"data": []}}, raw=True)
widget = {"application/vnd.jupyter.widget-view+json": {"model_id": "a"}}
display(widget | {"text/plain": f"Slider({1 + 2})"}, raw=True)
display({"application/x-other": "?", "text/html": "<b>whole</b>"}, raw=True)
"""


def test_its_text_is_shown_and_its_cell_is_named_with_the_way_out(small_book):
    write_chapter(small_book, "two", CODE)
    ended = horw("run", "two", cwd=small_book)
    assert ended.returncode == 0, ended.stderr
    page = (small_book / "_runs/two-001/html/chapters/two.html").read_text()
    for said in (page, ended.stderr):
        assert said.count("Cell 3 of two.ipynb") == 2
        assert "renderer" in said
    assert "Slider(3)" in page
    assert "<b>whole</b>" in page
