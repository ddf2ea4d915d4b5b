import numpy as np
from numpy.testing import assert_allclose

from tests.figures.kepler_orbit import assert_on_orbit, at_anomalies


def stepped(e, span, steps):
    """The Runge-Kutta method on Newton's equation, in complex numbers."""

    def rates(y):
        return np.array([y[1], -y[0] / abs(y[0]) ** 3])

    rows, dt = [np.array([-1 - e, -1j * np.sqrt((1 - e) / (1 + e))])], span / steps
    for _ in range(steps):
        slopes = [rates(rows[-1])]
        for share in (0.5, 0.5, 1):
            slopes.append(rates(rows[-1] + share * dt * slopes[-1]))
        rows.append(rows[-1] + dt * np.dot([1, 2, 2, 1], slopes) / 6)
    return np.array(rows)[:, 0]


def pericentre_failure(figure):
    e, steps = figure["e"], int(figure["steps"])
    assert_allclose(
        figure.mark("computed")[0, : steps + 1] @ [1, 1j], stepped(e, 2 * np.pi, steps), rtol=1e-6
    )
    assert_on_orbit(figure.mark("true")[0], at_anomalies(e, np.linspace(0, 2 * np.pi, 361)))


def two_planes(figure):
    orbit = figure.mark("path of ζ")[0]
    assert_on_orbit(orbit, at_anomalies(figure["e"], np.linspace(0, 4 * np.pi, 361)))
    assert_allclose((figure.mark("path of u")[0] @ [1, 1j]) ** 2, orbit @ [1, 1j], atol=1e-12)
    assert_allclose(figure.readout("½|u′|² + ½ω_*²|u|²"), 4)


def equal_steps(figure):
    e, steps = figure["e"], int(figure["steps"])
    assert_allclose(figure.mark("Newton")[0] @ [1, 1j], stepped(e, 2 * np.pi, steps), rtol=1e-6)
    exact = at_anomalies(e, np.linspace(np.pi, 3 * np.pi, steps + 1))
    # Fourth order, with a constant that does not depend on e: the figure's point.
    assert_on_orbit(figure.mark("Levi-Civita")[0], exact, 12 / steps**4)
    assert figure.readout("final error, Levi-Civita") < 12 / steps**4
