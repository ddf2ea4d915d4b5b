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
