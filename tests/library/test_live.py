"""Scenes as an author meets them: stills, outputs and errors. The browser has its own tests."""

import re
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from quatlib import kepler
from quatlib.live import Scene
from quatlib.symbolic import eccentric_anomaly, root


@pytest.fixture
def parts():
    scene = Scene("trial")
    e = scene.slider("e", "eccentricity", 0, 1, 0.6)
    E = scene.sweep("E", 0, 2 * sp.pi)
    return scene, scene.plane("x", "y"), e, E


def drawn(scene, **settings):
    return scene.still(**settings).axes[0].lines[0].get_xydata()


def test_a_still_draws_keplers_orbit_at_the_settings_asked_for(parts):
    scene, plane, e, M = parts
    E = eccentric_anomaly(M, e)
    plane.curve((sp.cos(E) - e, sp.sqrt(1 - e**2) * sp.sin(E)))
    r, _ = kepler.propagate([0.1, 0, 0], [0, 19**0.5, 0], np.linspace(0, 2 * np.pi, 361), 1)
    assert_allclose(drawn(scene, e=0.9), r[:, :2], atol=1e-11)


def test_a_plane_has_equal_scales_and_fitted_limits_hold_the_sliders_ends(parts):
    scene, plane, e, E = parts
    plane.curve((sp.cos(E) - e, sp.sin(E)))
    axes = scene.still().axes[0]
    assert axes.viewLim.x0 < -2 and axes.viewLim.x1 > 1
    assert axes.viewLim.width / axes.bbox.width == pytest.approx(
        axes.viewLim.height / axes.bbox.height
    )


def test_a_symbol_follows_the_slider_of_its_name(parts):
    scene, plane, _, E = parts
    plane.curve((E, sp.Symbol("e", positive=True)))
    assert_allclose(drawn(scene, e=0.25)[:, 1], 0.25)


def test_a_flow_agrees_with_scipy(parts):
    scene, plane, e, _ = parts
    path = scene.flow(lambda t, y: [y[1], sp.cos(t) - sp.sin(y[0])], [e, 0], 5, 1000, keep=10)
    plane.curve(path.state)
    plane.point(path.at(path.state, 1.2345))
    exact = solve_ivp(
        lambda t, y: [y[1], np.cos(t) - np.sin(y[0])], (0, 5), [0.6, 0], "DOP853",
        rtol=1e-12, atol=1e-12, dense_output=True,
    ).sol  # fmt: skip
    curve, point = (line.get_xydata() for line in scene.still().axes[0].lines)
    assert_allclose(curve, exact(np.linspace(0, 5, 101)).T, atol=1e-9)
    assert_allclose(point[0], exact(1.2345), atol=1e-9)


def test_a_map_is_iterated(parts):
    scene, plane, _, _ = parts
    path = scene.iterate(lambda n, y: [y[1], y[0] + y[1]], [0, 1], 6)
    plane.curve((path.t, path.state[0]))
    assert drawn(scene)[:, 1].tolist() == [0, 1, 1, 2, 3, 5, 8]


def test_jupyter_gets_a_widget_and_the_site_gets_plain_html(parts, monkeypatch):
    scene, plane, e, E = parts
    plane.curve((E, e))
    monkeypatch.delenv("QUATLIB_FIGURES", raising=False)
    data, _ = scene._repr_mimebundle_()
    assert set(data) == {"application/vnd.jupyter.widget-view+json", "image/png", "text/plain"}
    monkeypatch.setenv("QUATLIB_FIGURES", "static")
    data, _ = scene._repr_mimebundle_()
    assert set(data) == {"text/html", "image/png", "text/plain"}
    assert '<input type="range" name="e"' in data["text/html"]


x = sp.Symbol("x")


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda s, p, e, E: p.curve((E, sp.besselj(0, e * E))), r"cannot draw besselj\(0, E\*e\)"),
        (lambda s, p, e, E: p.curve((E, x), label="path"), "curve 'path'.*the symbol x"),
        (lambda s, p, e, E: p.curve((E, sp.I * E)), "cannot draw I"),
        (lambda s, p, e, E: p.curve((E, sp.sqrt(1 - E))), r"cannot draw sqrt\(1 - E\).*when="),
        (lambda s, p, e, E: p.curve((E, sp.Integral(x * e, x))), "cannot draw Integral"),
        (lambda s, p, e, E: p.curve((E, sp.Piecewise((1, e < 1)))), "last case"),
        (lambda s, p, e, E: p.curve((E, "sin(E)")), "expected a number or a SymPy expression"),
        (lambda s, p, e, E: p.curve((e, e)), "depends on no sweep"),
        (lambda s, p, e, E: p.curve([E]), "expected 2 coordinates, got 1"),
        (lambda s, p, e, E: p.curve((E, e), color="puce"), "color: expected one of"),
        (lambda s, p, e, E: p.curve((E, e), when=e), "when: expected a condition"),
        (lambda s, p, e, E: p.point((e, root(x**2 + e, x, 0, 1))), "not a finite real number"),
        (lambda s, p, e, E: s.slider("e", "again", 0, 1), "already has a variable 'e'"),
        (lambda s, p, e, E: s.slider("a b", "a", 0, 1), "name: expected letters"),
        (lambda s, p, e, E: s.slider("a", "a", 1, 0), "expected low < high"),
        (lambda s, p, e, E: s.slider("a", "a", 0, 1, 2), "value: expected a value from 0 to 1"),
        (lambda s, p, e, E: s.slider("a", "a", 0, np.nan), "high: expected a finite number"),
        (lambda s, p, e, E: s.slider("a", "a", 0, 1, log=True), "low: expected a positive"),
        (lambda s, p, e, E: s.sweep("a", 0, E), "only sliders can be used here"),
        (lambda s, p, e, E: s.sweep("a", 0, 1, 10**9), "samples: expected a whole number"),
        (lambda s, p, e, E: s.preset("far", a=1), "expected one of the sliders"),
        (lambda s, p, e, E: s.readout("e", e, "%g"), "format: expected"),
        (lambda s, p, e, E: s.graph("t", "y", (0, 1), (0, 1), ylog=True), "ylim: expected"),
        (lambda s, p, e, E: s.flow(lambda t, y: [1], [0, 0], 1, 9), "expected 2 results"),
        (lambda s, p, e, E: s.flow(lambda t, y: [1], [0], 1, 1e9), "steps: expected a whole"),
        (lambda s, p, e, E: s.still(e=2), "still: e: expected a value from 0 to 1"),
        (lambda s, p, e, E: Scene("My figure"), "name: expected lower-case"),
        (lambda s, p, e, E: Scene().still(), "nothing to draw"),
    ],
)
def test_a_mistake_is_named(parts, mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake(*parts)


@pytest.mark.parametrize("page", ["docs/figures.md", "chapters/downloads.md"])
def test_the_figure_offered_as_an_example_draws(page):
    text = (Path(__file__).parents[2] / page).read_text(encoding="utf-8")
    names = {}
    exec(re.search(r"import sympy as sp\n.*?\nscene\n", text, re.DOTALL)[0], names)
    assert not np.allclose(drawn(names["scene"], e=0), drawn(names["scene"], e=1))
