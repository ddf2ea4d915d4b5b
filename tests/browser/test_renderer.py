"""What every figure can do, tried on small scenes saved as pages of their own."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from quatlib.live import Scene
from quatlib.symbolic import stumpff

MARKUP = '</script><img src=x onerror="throw 1"> $\\bad{ & _{<b>}'
STATE = "({ figure }) => [figure.values, figure.views[0]]"


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    scene = Scene("trial", MARKUP, MARKUP)
    e = scene.slider("e", MARKUP, 0, 1, 0.5, unit=MARKUP)
    t = scene.slider("t", "time", 0, 360, 0, unit="°", seconds=5, playing=True)
    kind = scene.choice("kind", MARKUP, ["one", MARKUP])
    scene.preset(MARKUP, e=0.123456)
    scene.space(2, title=MARKUP).arrow((sp.cos(t), e, kind), label=MARKUP, tag=MARKUP)
    scene.readout(MARKUP, sp.sqrt(0.9 - e))
    path = tmp_path_factory.mktemp("scene") / "trial.html"
    scene.save(path)
    return path.as_uri()


def state(page):
    return page.locator("[data-ready]").evaluate(STATE)


def test_labels_stay_text(saved, visit):
    page = visit(saved)
    assert page.locator("img").count() == 1 and page.locator("b").count() == 0
    assert '<img src=x onerror="throw 1">' in page.locator("label").first.inner_text()


def test_the_figure_follows_a_drag_before_the_mouse_is_released(saved, visit):
    page = visit(saved, device_scale_factor=2)
    box, before = page.locator("input[name=e]").bounding_box(), page.locator("dd").inner_text()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"], box["y"] + box["height"] / 2, steps=4)
    page.wait_for_function("text => document.querySelector('dd').innerText !== text", arg=before)
    assert page.locator("canvas").evaluate("canvas => canvas.width / canvas.clientWidth") == 2


def test_an_undefined_value_is_announced(saved, visit):
    page = visit(saved)
    page.locator("input[name=e]").press("End")
    page.get_by_text("undefined at these settings").wait_for()
    assert page.locator("dd").inner_text() == "–"


def test_a_view_turns_by_mouse_and_keys_and_resets(saved, visit):
    page = visit(saved)
    canvas = page.locator("canvas")
    canvas.drag_to(
        canvas, source_position={"x": 100, "y": 100}, target_position={"x": 140, "y": 120}
    )
    assert state(page)[1] == [10, 32]
    canvas.press("ArrowLeft")
    assert state(page)[1] == [15, 32]
    page.get_by_text("Reset").click()
    assert state(page)[1] == [30, 22]


def test_a_sideways_swipe_turns_and_an_upward_one_scrolls(saved, visit):
    page = visit(saved, has_touch=True, is_mobile=True, viewport={"width": 390, "height": 400})
    touch = page.context.new_cdp_session(page)

    def swipe(dx, dy):
        for n in range(11):
            point = {"x": 200 + n * dx, "y": 300 + n * dy}
            kind = "touchMove" if n else "touchStart"
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    swipe(-10, 0)
    page.wait_for_function("document.querySelector('.ql-scene').figure.views[0][0] > 70")
    swipe(0, -15)
    page.wait_for_function("scrollY > 50")


def test_motion_respects_the_reader_and_rests_off_screen(saved, visit):
    def moves(page):
        page.wait_for_timeout(300)
        before = state(page)[0]["t"]
        page.wait_for_timeout(500)
        return state(page)[0]["t"] != before

    assert not moves(visit(saved, reduced_motion="reduce"))
    page = visit(saved, reduced_motion="no-preference")
    assert moves(page)
    page.evaluate("document.body.style.paddingTop = '3000px'")
    assert not moves(page)
    page.get_by_text("Pause").click()
    assert not moves(page)


def test_a_link_restores_the_settings(saved, visit):
    page = visit(saved)
    page.locator("[data-action=preset]").click()
    page.locator("button[name=kind]").last.click()
    page.locator("canvas").press("ArrowDown")
    page.get_by_text("Copy link").click()
    assert page.url == f"{saved}?figure=trial&e=0.123456&t=0&kind=1&view.0=30.0_27.0#fig-trial"
    assert state(visit(page.url)) == [{"e": 0.123456, "t": 0, "kind": 1}, [30, 27]]


@pytest.mark.parametrize(
    "query",
    ["figure=trial&e=7&t=&kind=0.5&view.0=a_1", "figure=trial&e=%E0%A4&t=NaN", "figure=x&e=0"],
)
def test_a_damaged_link_gives_the_defaults(saved, visit, query):
    assert state(visit(f"{saved}?{query}")) == [{"e": 0.5, "t": 0, "kind": 0}, [30, 22]]


def test_the_full_screen_enlarges_the_lettering(saved, visit):
    page = visit(saved, viewport={"width": 1920, "height": 1080})
    page.get_by_text("Full screen").click()
    page.wait_for_function("document.querySelector('.ql-scene').figure.theme.em > 24")
    page.get_by_text("Leave full screen").click()
    page.wait_for_function("document.querySelector('.ql-scene').figure.theme.em < 14")


def test_every_function_draws_as_sympy_evaluates_it(tmp_path, visit):
    scene = Scene()
    x = scene.slider("x", "x", -2, 2, -0.7)
    functions = [sp.tan, sp.cot, sp.sec, sp.csc, sp.asin, sp.acos, sp.atan, sp.sinh, sp.tanh]
    functions += [sp.asinh, sp.atanh, sp.exp, sp.Abs, sp.sign, sp.floor, sp.ceiling, sp.sinc]
    terms = [function(x) for function in functions] + [*stumpff(x), *stumpff(-9 * x)]
    terms += [sp.Mod(x, 0.3), sp.Min(x, 0), sp.Max(x, x**2), sp.atan2(x, -1), sp.Heaviside(x)]
    terms += [
        -(x**3) / (1 - x) ** 2,
        sp.E * sp.log(-x),
        sp.Piecewise((1, (x < 0) & (x > -1)), (2, True)),
    ]
    scene.plane("x", "y").point((x, x))
    scene.readout("all", terms)
    scene.save(tmp_path / "all.html")
    element = visit((tmp_path / "all.html").as_uri()).locator("[data-ready]")
    drawn = element.evaluate(
        "({ figure: f }) => [...f.model.samples(f.spec.readouts[0].quantity).data]"
    )
    assert_allclose(
        drawn, np.array([term.subs(x, -0.7) for term in terms], dtype=float), rtol=1e-13
    )
