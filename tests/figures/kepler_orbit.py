"""The standard ellipse of the figures, by quatlib's propagator."""

import numpy as np

from quatlib import kepler


def at_times(e, t):
    """Position and velocity with μ = a = 1, t from pericentre on the x axis. Good at e = 1 too."""
    apocentre = [-1 - e, 0, 0], [0, -np.sqrt((1 - e) / (1 + e)), 0]
    return kepler.propagate(*apocentre, np.asarray(t) - np.pi, 1)


def at_anomalies(e, E):
    return at_times(e, E - e * np.sin(E))[0]


def assert_on_orbit(drawn, expected, tolerance=1e-9):
    """Near a collision one rounding of the time moves the body far, so leave that moment out."""
    away = np.linalg.norm(expected, axis=-1) > 1e-3
    width = drawn.shape[-1]
    np.testing.assert_allclose(drawn[away], expected[away][..., :width], rtol=0, atol=tolerance)
