import numpy as np
from numpy.testing import assert_allclose

from quatlib import bodies, kepler
from tests.figures.kepler_orbit import assert_on_orbit, at_times


def six_elements(figure):
    drawn, nu = figure.mark("orbit")[0], np.linspace(-np.pi, np.pi, 361)
    shown = np.isfinite(drawn[:, 0])
    orbit = [figure[name] for name in ("r_p", "e", "i", "node", "argp")]
    r, v = kepler.state(kepler.Elements(*orbit, nu[shown]), 1)
    assert_allclose(drawn[shown], r, atol=1e-11)
    h = np.cross(r[0], v[0])
    assert_allclose(figure.mark("h")[0, 0, 3:], 1.3 * h / np.linalg.norm(h), atol=1e-12)


def three_anomalies(figure):
    e = figure["e"]
    r, _ = at_times(e, [figure["M"]])
    assert_on_orbit(figure.mark("ν")[0], r)
    assert_allclose(figure.readout("E − e sin E"), np.degrees(figure["M"]), atol=1e-9)
    nu = np.radians(figure.readout("true ν")[0])
    assert_on_orbit(np.linalg.norm(r) * np.array([[np.cos(nu), np.sin(nu)]]), r, 1e-7)


def real_orbits(figure):
    body = bodies.ALL[int(figure["body"])]
    r, v = kepler.propagate(
        *kepler.state(body.elements, bodies.MU_SUN), figure["days"], bodies.MU_SUN
    )
    assert_allclose(figure.mark("body")[0, 0], r, atol=1e-9)
    assert_allclose(figure.readout("speed"), np.linalg.norm(v) * 1731.4568, rtol=1e-7)
