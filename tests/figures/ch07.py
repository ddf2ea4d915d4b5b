import numpy as np
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from quatlib import kepler, ks
from tests.figures.kepler_orbit import assert_on_orbit, at_anomalies


def four_oscillators(figure):
    e, tilt = figure["e"], Rotation.from_euler("zy", [np.pi / 2, figure["i"]])
    orbit = tilt.apply(at_anomalies(e, np.linspace(0, 4 * np.pi, 361)))
    Q = np.column_stack([figure.mark(f"Q_{n}")[0, :, 1] for n in range(4)])
    assert_on_orbit(figure.mark("orbit")[0], orbit)
    assert_on_orbit(ks.project(Q), orbit)
    assert_allclose(figure.readout("oscillators' energy"), 4)
    assert_allclose(figure.readout("bilinear charge C"), 0, atol=1e-12)


def energy_through_zero(figure):
    drawn, root = figure.mark("QkQ†")[0], figure.mark("Q")[0] @ [1, 1j]
    e = kepler.eccentricity_vector([1, 0, 0], [0, np.sqrt(2 * figure["energy"] + 2), 0], 1)
    r = np.linalg.norm(drawn, axis=1)
    assert_allclose(r + drawn @ e[:2], 1 + e[0], atol=1e-12 * r.max())
    assert_allclose(root**2, drawn @ [1, 1j], rtol=1e-11)


def radial_fall(figure):
    t, r = figure.mark("distance r", panel=0)[0, 335:420].T
    energy, r_p = figure["energy"], figure["miss"]
    speed, across = np.sqrt(2 * energy + 2 / r[0]), np.sqrt(2 * r_p * (1 + energy * r_p)) / r[0]
    velocity = [np.sqrt(speed**2 - across**2), across, 0]
    expected, _ = kepler.propagate([r[0], 0, 0], velocity, t - t[0], 1)
    assert_allclose(r, np.linalg.norm(expected, axis=1), atol=1e-9)
