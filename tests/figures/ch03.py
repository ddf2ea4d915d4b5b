import numpy as np
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from quatlib import kepler
from tests.figures.kepler_orbit import assert_on_orbit, at_anomalies, at_times


def force_law(figure):
    def rates(t, y):
        return [*y[2:], *(-y[:2] / np.hypot(*y[:2]) ** (3 + figure["delta"]))]

    drawn = figure.mark("orbit")[0]
    shown = np.isfinite(drawn[:, 0])
    start, times = [-1, 0, 0, -np.sqrt(1 - figure["e"])], np.linspace(0, 20, 1001)
    expected = solve_ivp(rates, (0, 20), start, "DOP853", times, rtol=1e-9, atol=1e-9).y[:2].T
    assert abs(shown.sum() - 50 * figure["t"] - 0.5) < 1
    # The page takes fixed steps; this is less than a pixel.
    assert_allclose(drawn[shown], expected[shown], atol=5e-3)


def barycentre(figure):
    first, second = figure.mark("body 1")[0], figure.mark("body 2")[0]
    assert_on_orbit(first - second, at_anomalies(figure["e"], np.linspace(0, 2 * np.pi, 361)))
    assert_allclose(figure["ratio"] * first + second, 0, atol=1e-12)
    assert_on_orbit(figure.mark("r")[0, :, 2:], at_times(figure["e"], [2 * np.pi * figure["t"]])[0])


def conic_invariants(figure):
    e = figure["e"]
    r, v = kepler.propagate([1, 0, 0], [0, np.sqrt(1 + e), 0], figure["t"], 1)
    assert_allclose(figure.mark("v")[0, 0], [*r[:2], *(r + 1.5 * v)[:2]], atol=1e-11)
    assert_allclose(figure.readout("e"), [e, 0], atol=1e-11)
    assert_allclose(figure.readout("ε"), kepler.energy(r, v, 1), atol=1e-11)
