"""The built site in real Chromium, from file://."""

import os
import re
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest

from tests.book.conftest import ROOT

PAGES = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text())
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True}


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    from horwlib.book.printing import find_chromium

    if not (program := find_chromium()):
        missing = pytest.fail if os.environ.get("HORW_REQUIRE_BROWSER") else pytest.skip
        missing("Chromium is not on PATH, and HORW_CHROMIUM does not name it")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser, built):
    """Open a page. An outside request, a failed one or a script error fails the test."""
    contexts, faults = [], []

    def open_page(name, **options):
        contexts.append(browser.new_context(offline=True, **options))
        page = contexts[-1].new_page()
        page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
        page.on("requestfailed", lambda request: faults.append(request.url))
        page.on("pageerror", faults.append)
        page.goto((built / "html" / f"{name}.html").as_uri())
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole_on_a_phone(visit, name):
    page = visit(name, **PHONE)
    page.evaluate(
        "document.querySelectorAll('.toggle-hidden')"
        ".forEach(e => e.classList.remove('toggle-hidden'))"
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    images = page.evaluate("[...document.images].map(i => [i.src, i.naturalWidth, i.alt])")
    assert [source for source, width, alt in images if not (width and alt)] == []

    assert page.locator(".math:not(:has(mjx-container)), [data-mjx-error], [fill=red]").count() == 0
    text = page.evaluate(
        """() => {
            const copy = document.querySelector('article').cloneNode(true);
            copy.querySelectorAll('pre, code, script, mjx-container').forEach(e => e.remove());
            return copy.textContent;
        }"""
    )
    assert re.findall(r".{0,20}(?:\$|\\[a-z(]|\{[a-z]+\}|\]\(|\*\*).{0,20}", text) == []

    for link in set(page.evaluate("[...document.links].map(a => a.href)")):
        target = urlsplit(link)
        assert target.scheme == "file"
        content = Path(url2pathname(target.path)).read_bytes()
        assert not target.fragment or f'id="{target.fragment}"'.encode() in content, link


def test_the_sidebar_opens_on_a_phone(visit):
    page = visit("chapters/model", **PHONE)
    page.locator(".primary-toggle:visible").first.tap()
    page.locator("dialog[open]").get_by_role("link", name="Transport").tap()
    page.wait_for_url("**/mfpt.html", wait_until="networkidle")
    assert "Transport" in page.locator("article h1").inner_text()


def test_search_finds_a_chapter(visit):
    page = visit("chapters/model")
    page.locator(".search-button-field:visible").first.click()
    page.locator("input[type=search]:visible").fill("Kemeny")
    page.keyboard.press("Enter")
    page.locator("#search-results a[href*='complete.html']").first.wait_for()
    assert "complete complex" in page.locator("#search-results").inner_text()
