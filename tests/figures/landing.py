import numpy as np
from numpy.testing import assert_allclose

from quatlib import rotating


def orbit_and_root(figure):
    e, omega = figure["e"], figure["omega"]
    E = np.linspace(0, 8 * np.pi, 961)
    away = np.abs(np.sin(E / 2)) > 1e-3  # at e = 1, pericentre is a collision
    # Start from apocentre, half an orbit in, when the frame has turned through ωπ.
    outward = -np.array([np.cos(omega * np.pi), -np.sin(omega * np.pi), 0])
    ahead = np.cross([0, 0, 1], outward)
    r0, v0 = (1 + e) * outward, (np.sqrt((1 - e) / (1 + e)) - omega * (1 + e)) * ahead
    r, _ = rotating.kepler(r0, v0, (E - e * np.sin(E) - np.pi)[away], 1, [0, 0, omega])
    assert_allclose(figure.mark("position r")[0, away], r[:, :2], atol=1e-9)
