import numpy as np
from numpy.testing import assert_allclose
from scipy.integrate import cumulative_simpson

from quatlib import forces, kepler, ks


def assert_follows(drawn, r0, v0, **perturbation):
    """The page's steps are equal in τ, so its times are the integral of 4r."""
    drawn = drawn[np.isfinite(drawn[:, 0])][:181]
    clock = cumulative_simpson(4 * np.linalg.norm(drawn, axis=1), dx=np.pi / 120, initial=0)
    expected, _ = ks.integrate(r0, v0, clock[::10], 1, rtol=1e-8, **perturbation)
    assert_allclose(drawn[::10], expected, atol=1e-3)


def bulge_precession(figure):
    e, i = figure["e"], figure["i"]
    start = kepler.state(kepler.Elements(1 - e, e, i, 0, 1.5 * np.pi, np.pi), 1)
    assert_follows(
        figure.mark("orbit")[0], *start, potential=forces.oblateness(1, figure["J2"], 0.4)
    )
    trail_start = figure.mark("apocentre")[0][0]
    assert_allclose(trail_start / 1.65, [0, np.cos(i), np.sin(i)], atol=1e-9)
    assert_allclose(figure.readout("h_z"), np.cross(*start)[2], atol=1e-4)


def constant_push(figure):
    push = figure["f"] * np.array([np.cos(figure["lean"]), 0, np.sin(figure["lean"])])
    if not push[2]:  # the panel is flat, and gives no height
        drawn = figure.mark("orbit")[0] @ np.eye(2, 3)
        assert_follows(drawn, [0, 1, 0], [-1, 0, 0], force=lambda t, r, v: push)
    assert figure.readout("largest error in ε − f·r") < 1e-5
    assert figure.readout("largest charge C") < 1e-6
