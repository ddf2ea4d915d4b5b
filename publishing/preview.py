"""Build one page alone, and photograph its figures with every slider at either end."""

import argparse
import io
import subprocess
import sys
from pathlib import Path

import yaml
from PIL import Image
from playwright.sync_api import Locator, Page, sync_playwright

from publishing import browser

ROOT = Path(__file__).resolve().parents[1]
_SETTINGS = """element => {
    const { controls, presets } = element.figure.spec;
    const ends = controls.flatMap(({ name, low, high }) => [{ [name]: low }, { [name]: high }]);
    return [{}, ...ends, ...presets.map((preset) => preset.values)];
}"""
_SHOW = "({ figure }, values) => { figure.reset(); figure.set(values); figure.draw(); }"


def build(source: Path) -> Path:
    """Return the built page. References to other pages are left unresolved."""
    folder = ROOT / "_build" / "preview" / source.stem
    folder.mkdir(parents=True, exist_ok=True)
    name = source.relative_to(ROOT).with_suffix("").as_posix()
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    config["sphinx"]["config"] |= {
        "book_downloads": False,
        "suppress_warnings": ["ref", "myst", "bibtex"],
    }
    config["sphinx"]["local_extensions"] = {"publishing.site": str(ROOT)}
    config["bibtex_bibfiles"] = [str(ROOT / file) for file in config["bibtex_bibfiles"]]
    (folder / "config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
    (folder / "toc.yml").write_text(f"format: jb-book\nroot: {name}\n", encoding="utf-8")
    options = [
        f"--config={folder / 'config.yml'}",
        f"--toc={folder / 'toc.yml'}",
        "--path-output=.",
    ]
    tool = str(Path(sys.executable).with_name("jupyter-book"))
    subprocess.run([tool, "build", str(ROOT), "-q", *options], cwd=folder, check=True)
    return folder / "_build" / "html" / f"{name}.html"


def _contact_sheet(figure: Locator) -> Image.Image:
    shots = []
    for values in figure.evaluate(_SETTINGS):
        figure.evaluate(_SHOW, values)
        shots.append(Image.open(io.BytesIO(figure.screenshot())))
    width, height = (max(sizes) for sizes in zip(*(shot.size for shot in shots), strict=True))
    sheet = Image.new("RGB", (3 * width, -(-len(shots) // 3) * height), "white")
    for n, shot in enumerate(shots):
        sheet.paste(shot, (n % 3 * width, n // 3 * height))
    return sheet


def photograph(page: Page, built: Path, folder: Path) -> None:
    page.on("pageerror", lambda error: print(f"The page threw: {error}"))
    page.goto(built.as_uri())
    browser.wait_for_maths(page)
    page.screenshot(path=folder / "page.png", full_page=True)
    for figure in page.locator("[data-scene]").all():
        _contact_sheet(figure).save(folder / f"{figure.get_attribute('data-scene')}.png")
    page.set_viewport_size({"width": 390, "height": 800})
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    page.screenshot(path=folder / "page-phone-dark.png", full_page=True)
    print(*sorted(folder.glob("*.png")), sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python book.py preview", description=__doc__)
    parser.add_argument("page", help="the start of its file name, such as 06")
    parser.add_argument("--shots", action="store_true", help="take the photographs too")
    arguments = parser.parse_args()
    pages = [ROOT / "index.md", *sorted((ROOT / "chapters").glob("*.md"))]
    found = [page for page in pages if page.name.startswith(arguments.page)]
    if len(found) != 1:
        parser.error(
            f"page: expected to match one file, but {arguments.page!r} matches {len(found)}"
        )
    try:
        built = build(found[0])
        print(built)
        if arguments.shots:
            with sync_playwright() as playwright:
                page = browser.launch(playwright).new_page(reduced_motion="reduce")
                photograph(page, built, ROOT / "_build" / "preview" / found[0].stem)
    except (subprocess.CalledProcessError, browser.NoBrowserError) as error:
        sys.exit(f"The preview failed: {error}")


if __name__ == "__main__":
    main()
