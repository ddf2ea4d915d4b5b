import numpy as np
from numpy.testing import assert_allclose

from quatlib import kepler, ks


def orbital_triad(figure):
    e = figure["e"]
    nu = np.array([*np.linspace(0, 4 * np.pi, 361), figure["theta"]])
    r, v = kepler.state(kepler.Elements(1 / (1 + e), e, figure["i"], 0.9, 0, nu), 1)
    assert_allclose(figure.mark("orbit")[0], r[:-1], atol=1e-11)
    assert_allclose(figure.readout("normal"), np.cross(r[-1], v[-1]), atol=1e-11)


def three_thrusts(figure):
    def force(t, r, v):
        h = np.cross(r, v)
        axes = [axis / np.linalg.norm(axis) for axis in (r, np.cross(h, r), h)]
        return np.dot([figure[name] for name in ("radial", "transverse", "normal")], axes)

    start = kepler.state(kepler.Elements(1 - figure["e"], figure["e"], 0, 0, 0, 0), 1)
    r, _ = ks.integrate(*start, figure.readout("time t")[0], 1, force=force, rtol=1e-9)
    assert_allclose(figure.mark("body")[0, 0], r, atol=1e-5)


def one_burn(figure):
    def after(nu, burn):
        r, v = kepler.state(kepler.Elements(1 - figure["e"], figure["e"], 0, 0, 0, nu), 1)
        heading = nu + np.pi / 2 - figure["aim"]
        push = np.stack([np.cos(heading), np.sin(heading), 0 * heading], axis=-1)
        orbit = kepler.elements(r, v + burn * push, 1)
        return np.array([orbit.q / (1 - orbit.e), orbit.e])

    shown = [figure.readout("new a")[0], figure.readout("new e")[0]]
    assert_allclose(shown, after(figure["nu"], figure["burn"]), atol=1e-11)
    nu = np.linspace(-np.pi, np.pi, 361)
    rates = [figure.mark(label)[0][:, 1] for label in ("Δa", "Δe")]
    assert_allclose(rates, (after(nu, 1e-5) - after(nu, -1e-5)) / 2e-5, atol=1e-7)
