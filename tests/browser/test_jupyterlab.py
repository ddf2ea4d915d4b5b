"""A downloaded chapter in a real JupyterLab: a slider dragged with the mouse moves its figure."""

import os
import re
import secrets
import subprocess
import sys

import nbformat
import pytest

PICTURE = "element => element.querySelector('canvas').toDataURL()"


@pytest.fixture
def lab(site, tmp_path):
    notebook = nbformat.read(site / "downloads" / "06-ks-map.ipynb", 4)
    first = next(n for n, cell in enumerate(notebook.cells) if "Scene(" in cell.source)
    notebook.cells = [cell for cell in notebook.cells[: first + 1] if cell.cell_type == "code"]
    nbformat.write(notebook, tmp_path / "chapter.ipynb")
    token, private = secrets.token_hex(), str(tmp_path / "jupyter")
    options = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser"),
        *(f"--IdentityProvider.token={token}", "--LabApp.news_url=None"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    environment = {**os.environ, "JUPYTER_CONFIG_DIR": private, "JUPYTER_RUNTIME_DIR": private}
    with subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options],
        cwd=tmp_path, env=environment, stderr=subprocess.PIPE, encoding="utf-8",
    ) as server:  # fmt: skip
        lines = (re.search(r"http://127\.0\.0\.1:\d+", line) for line in server.stderr)
        yield f"{next(filter(None, lines))[0]}/lab/tree/chapter.ipynb?token={token}"
        server.terminate()


def test_dragging_a_slider_moves_the_figure(lab, browser):
    page = browser.new_page(viewport={"width": 1280, "height": 1300})
    page.set_default_timeout(120_000)
    page.goto(lab)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    figure = page.locator("[data-scene=gauge-angle][data-ready]")
    before = figure.evaluate(PICTURE)

    page.locator(".noUi-handle").first.hover()
    box = page.locator(".noUi-handle").first.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 150, box["y"] + 5, steps=8)
    page.wait_for_function(
        f"old => ({PICTURE})(document.querySelector('[data-scene]')) !== old", arg=before
    )
    assert figure.evaluate("element => element.figure.values.phi") > 60
    page.mouse.up()

    figure.get_by_text("Reset").click()
    page.locator(".widget-readout").first.get_by_text("20", exact=True).wait_for()
    figure.get_by_text("Play").click()
    page.wait_for_function(
        "Number([...document.querySelectorAll('.widget-readout')].at(-1).innerText) > 90"
    )
    page.close()
