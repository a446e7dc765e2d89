import os

import pytest
from playwright.sync_api import sync_playwright

from horwbook.site.printing import find_chromium


@pytest.fixture(scope="module")
def browser():
    try:
        program = find_chromium()
    except ValueError as missing:
        (pytest.fail if os.environ.get("HORW_REQUIRE_BROWSER") else pytest.skip)(str(missing))
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


def was_cancelled(request):
    """Stopping a worker, or leaving a page, cancels what it was still loading."""
    return request.url.startswith("blob:") or request.failure == "net::ERR_ABORTED"


@pytest.fixture
def visit(browser, built):
    """Open a page. An outside request, a failed one or a script error fails the test."""
    contexts, faults = [], []
    local = ("file:", "data:", "blob:")

    def open_page(name, **options):
        contexts.append(browser.new_context(offline=True, **options))
        page = contexts[-1].new_page()
        page.on("request", lambda r: r.url.startswith(local) or faults.append(r.url))
        has_scripts = options.get("java_script_enabled", True)
        if has_scripts:  # without, the browser refuses to fetch them
            page.on("requestfailed", lambda r: was_cancelled(r) or faults.append(r.url))
        page.on("pageerror", faults.append)
        page.goto((built / "html" / f"{name}.html").as_uri())
        if has_scripts:
            page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
