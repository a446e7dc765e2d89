"""The zip's explorer in a real JupyterLab, before and after it has been run."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect

PATIENCE = 180_000  # milliseconds


@pytest.fixture
def lab(built, tmp_path):
    """The address of a JupyterLab that serves the unpacked zip, with settings of its own."""
    shutil.unpack_archive(built / "html/notebooks.zip", tmp_path)
    settings = tmp_path / "config/lab/user-settings/@jupyterlab/apputils-extension"
    settings.mkdir(parents=True)
    (settings / "notification.jupyterlab-settings").write_text(json.dumps({"fetchNews": "false"}))
    folders = {f"JUPYTER_{name.upper()}_DIR": str(tmp_path / name) for name in ("config", "data")}
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += ["--expose-app-in-browser", "--LabApp.extension_manager=readonly"]
    options = {"env": os.environ | folders, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=tmp_path / "notebooks", **options) as server:
        try:
            yield next(line.split()[-1] for line in server.stderr if "/lab?token=" in line)
        finally:
            server.terminate()
            server.communicate()


def test_the_explorer_is_a_still_until_it_runs_and_then_takes_the_arrow_keys(browser, lab):
    with browser.new_context(viewport={"width": 1366, "height": 900}) as context:
        page = context.new_page()
        page.goto(lab.replace("/lab?", "/lab/tree/11-explorer.ipynb?"))
        stand_in = page.locator(".explorer-stand-in")
        expect(stand_in.locator("img")).to_be_visible(timeout=PATIENCE)
        expect(stand_in).to_contain_text("Restart Kernel and Run All Cells")
        expect(page.locator(".jp-OutputArea button[data-preset]")).to_have_count(0)

        page.evaluate("""async () => {
            await jupyterapp.shell.currentWidget.sessionContext.ready;
            await jupyterapp.commands.execute("notebook:run-all-cells");
        }""")
        slider = page.locator(".explorer input[data-control=p]")
        slider.click(timeout=PATIENCE)
        before = int(slider.input_value())
        for key in ("ArrowRight", "ArrowUp", "ArrowUp", "ArrowDown", "ArrowLeft"):
            page.keyboard.press(key)
        expect(slider).to_have_value(str(before + 1))
        expect(slider).to_be_focused()
