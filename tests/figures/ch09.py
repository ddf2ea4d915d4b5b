import numpy as np
from numpy.testing import assert_allclose

from quatlib import quaternion, rotating
from tests.figures.kepler_orbit import assert_on_orbit, at_anomalies


def spin(figure):
    return lambda t: [0, 0, figure["omega"] + figure["spinup"] * t]


def two_frames(figure):
    e, E = figure["e"], np.linspace(0, 6 * np.pi, 901)
    t = E - e * np.sin(E)
    expected = quaternion.rotate(rotating.attitude(t, spin(figure)), at_anomalies(e, E))
    assert_on_orbit(figure.mark("path", panel=1)[0], expected)


def fictitious_forces(figure):
    r0, omega = np.array([-1.6, -0.9, 0]), spin(figure)
    times = [*np.linspace(0, 4, 201), figure["t"]]
    r, v = rotating.oscillator(r0, [0.8, 0, 0] - np.cross(omega(0), r0), times, 0, omega)
    assert_allclose(figure.mark("path", panel=1)[0], r[:-1, :2], atol=1e-9)
    tail, tip = figure.mark("Coriolis").reshape(2, 2)
    assert_allclose((tip - tail) / 1.7, -2 * np.cross(omega(times[-1]), v[-1])[:2], atol=1e-9)
    assert_allclose(figure.readout("sum of the three"), figure.readout("d²r/dt²"), atol=1e-11)
