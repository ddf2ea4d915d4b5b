import numpy as np
from numpy.testing import assert_allclose

from quatlib import kepler, ks, quaternion


def gauge_angle(figure):
    e, phi = figure["e"], figure["phi"]
    pericentre = np.array([0, np.cos(np.radians(20)), np.sin(np.radians(20))])
    apocentre = -(1 + e) * pericentre, [np.sqrt((1 - e) / (1 + e)), 0, 0]
    E = np.linspace(0, 4 * np.pi, 361)
    away = np.abs(np.sin(E / 2)) > 1e-3  # at e = 1, pericentre is a collision
    orbit, _ = kepler.propagate(*apocentre, (E - e * np.sin(E) - np.pi)[away], 1)
    assert_allclose(figure.mark("orbit")[0, away], orbit, atol=1e-9)

    (Q0, Q3), (Q1, Q2) = (figure.mark(label)[0].T for label in ("(Q₀, Q₃)", "(Q₁, Q₂)"))
    Q = np.column_stack([Q0, Q1, Q2, Q3])
    assert_allclose(ks.project(Q[away]), orbit, atol=1e-9)
    assert_allclose(Q[0], ks.lift((1 - e) * pericentre, phi), atol=1e-12)
    assert_allclose(ks.project(figure.readout("Q")), figure.mark("QkQ†")[0, 0, 3:], atol=1e-12)
    assert_allclose(figure.readout("QQ†"), figure.readout("r"), atol=1e-12)


def hopf_fibres(figure):
    directions = figure.mark("direction")[0]
    assert_allclose(directions[:, 2], np.sin(figure["beta"]), atol=1e-12)
    for direction, fibre in zip(directions, figure.mark("fibre"), strict=True):
        p = fibre[np.isfinite(fibre[:, 0])]
        size = (p**2).sum(axis=1, keepdims=True)
        Q = np.hstack([1 - size, 2 * p]) / (1 + size)
        assert_allclose(ks.project(Q) - direction, 0, atol=1e-11)


def bilinear_twist(figure):
    e, drift = figure["e"], figure["drift"]
    E = np.linspace(0, 2 * np.pi, 361)
    r0, v0 = kepler.state(kepler.Elements(1 - e, e, 0, 0, 0, 0), 1)
    r, v = kepler.propagate(r0, v0, E - e * np.sin(E), 1)
    assert_allclose(figure.mark("orbit")[0], r, atol=1e-11)
    assert_allclose(figure.mark("½v²")[0, :, 1], (v**2).sum(axis=1) / 2, atol=1e-11)

    Q, distance = ks.lift(r), np.linalg.norm(r, axis=1, keepdims=True)
    Q_dot = ks.momentum(Q, v) / (4 * distance) + drift * quaternion.multiply(Q, quaternion.K)
    speed = 2 * (distance * Q_dot**2).sum(axis=1)
    assert_allclose(figure.mark("2r |dQ/dt|²")[0, :, 1], speed, atol=1e-11)
