"""The universal form of Kepler's equation, behind :func:`quatlib.kepler.propagate`.

Units make mu = 1 and the starting distance 1. With ds = dt/r, beta = -2 * energy and
G_n = s**n * c_n(beta * s**2), a body that passes an apsis at distance d at s = t = 0 has

    t = d s + e G_3,    r = d + e G_2,    x = d - G_2,    y = h G_1,

on every conic. The x axis points to the apsis, and e counts as negative at an apocentre.

The usual f and g functions count from the starting point, and subtract huge terms when a fast
body swings close round the centre. Counting from the nearest apsis avoids that, and gives a
first guess so good that a fixed number of corrections is always enough.
"""

from math import factorial

import numpy as np

from quatlib._validate import Array

_SERIES_LIMIT = 6.0  # of |z|; within a quarter period of an apsis, an ellipse stays below it
_SERIES = [((-1) ** n / factorial(2 * n + 2), (-1) ** n / factorial(2 * n + 3)) for n in range(12)]


def stumpff(z: Array) -> tuple[Array, ...]:
    """c_0 to c_3 of a one-dimensional array, by their series where the closed forms cancel."""
    near = abs(z) <= _SERIES_LIMIT
    if near.all():
        return _series(z)
    c = np.empty((4, z.size))
    for part, formula in ((near, _series), (~near, _closed_forms)):
        if part.any():
            for row, values in zip(c, formula(z[part]), strict=True):
                row[part] = values
    return tuple(c)


def _series(z: Array) -> tuple[Array, ...]:
    c2, c3 = np.zeros((2, z.size))
    for term2, term3 in reversed(_SERIES):
        c2 *= z
        c2 += term2
        c3 *= z
        c3 += term3
    return 1 - z * c2, 1 - z * c3, c2, c3


def _closed_forms(z: Array) -> tuple[Array, ...]:
    angle = np.sqrt(abs(z))
    rising = np.exp(angle) / 2  # four times quicker than cosh and sinh
    falling = 0.25 / rising
    c0 = np.cos(angle, where=z > 0, out=rising + falling)
    c1 = np.sin(angle, where=z > 0, out=rising - falling) / angle
    return c0, c1, (1 - c0) / z, (1 - c1) / z


def advance(r0: Array, v0: Array, t: Array, mu: Array) -> tuple[Array, Array]:
    """The states at n times, given one starting state, shape (1, 3), or n of them."""
    length = np.hypot.reduce(r0, axis=-1)
    speed = np.sqrt(mu / length)
    outward = r0 / length[:, None]
    # Crossing r0 and v0 before scaling them keeps an exactly radial orbit exactly radial.
    sideways = np.cross(np.cross(r0, v0), outward) / (length * speed)[:, None]
    h = np.hypot.reduce(sideways, axis=-1)
    sideways /= np.where(h > 0, h, 1)[:, None]
    beta = 2 - np.vecdot(v0, v0) * length / mu
    x, y, vx, vy = _in_plane(np.vecdot(outward, v0) / speed, h, beta, t * (speed / length))
    r = np.stack([length * (x * a + y * b) for a, b in zip(outward.T, sideways.T, strict=True)])
    v = np.stack([speed * (vx * a + vy * b) for a, b in zip(outward.T, sideways.T, strict=True)])
    return np.where(t == 0, r0.T, r).T, np.where(t == 0, v0.T, v).T


def _in_plane(rdot: Array, h: Array, beta: Array, t: Array) -> tuple[Array, Array, Array, Array]:
    """x, y, vx, vy at time t of the body that starts at (1, 0) with velocity (rdot, h)."""
    e, s0 = _nearest_apsis(rdot, h, beta)
    d = _apsis_distance(e, h, beta)
    _, g1, g2, g3 = _g_functions(s0, beta)
    x0, y0 = d - g2, h * g1
    # Far out on a hyperbola G_3 magnifies the rounding of s0, so use e G_1 = rdot there.
    t0 = np.where(beta * s0**2 < -_SERIES_LIMIT, (s0 - rdot) / beta, d * s0 + e * g3)

    since, side = _remove_half_periods(t0 + t, beta)
    e, d = side * e, np.where(side > 0, d, _apsis_distance(-e, h, beta))
    # The speed is infinite at the very instant of a collision: look one rounding later.
    since = np.where((since == 0) & (d < 1e-80), np.finfo(float).eps * abs(t), since)
    g1, g2 = _solve(since, d, e, beta)
    r = d + e * g2
    x, y, vx, vy = d - g2, h * g1, -g1 / r, h * (1 - beta * g2) / r

    cos, sin = side * (x0 / np.hypot(x0, y0)), side * (y0 / np.hypot(x0, y0))
    return cos * x + sin * y, cos * y - sin * x, cos * vx + sin * vy, cos * vy - sin * vx


def _nearest_apsis(rdot: Array, h: Array, beta: Array) -> tuple[Array, Array]:
    """The signed e and the start's s, from e G_0 = 1 - beta and e G_1 = rdot."""
    k = np.sqrt(abs(beta))
    sign = np.where(beta > 1, -1, 1)
    e = np.where(beta > 0, sign * np.hypot(1 - beta, k * rdot), np.hypot(1, k * h))
    anomaly = np.where(
        beta > 0, np.arctan2(sign * k * rdot, abs(1 - beta)), np.arcsinh(k * rdot / e)
    )
    return e, np.where(beta == 0, rdot, anomaly / k)


def _apsis_distance(e: Array, h: Array, beta: Array) -> Array:
    """Of two equal expressions, the one that does not cancel."""
    return np.where(e >= 0, h**2 / (1 + e), (1 - e) / beta)


def _remove_half_periods(t: Array, beta: Array) -> tuple[Array, Array]:
    """The time since the nearest passage of an apsis, and -1 where that is the opposite apsis."""
    half_period = np.where(beta > 0, np.pi / beta**1.5, np.inf)
    phase = t / half_period
    count = np.rint(phase)
    side = np.where(count == 2 * np.rint(count / 2), 1.0, -1.0)
    return np.where(count == 0, t, (phase - count) * half_period), side


def _solve(t: Array, d: Array, e: Array, beta: Array) -> tuple[Array, Array]:
    """G_1 and G_2 at the root of t = d s + e G_3, by two corrections of fourth order."""
    s = np.copysign(_first_guess(abs(t), d, e, beta), t)
    for _ in range(2):
        g0, g1, g2, g3 = _g_functions(s, beta)
        # The equation's Taylor series in the step, solved by putting the step back in twice.
        lag, linear, square, cube = t - d * s - e * g3, d + e * g2, e / 2 * g1, e / 6 * g0
        step = lag / (linear + lag / linear * square)
        step = lag / (linear + step * (square + step * cube))
        s += step
    # The last step is so small that the G's can follow it by their own Taylor series.
    second = step * step / 2
    first = step * (1 - beta / 3 * second)
    return g1 + g0 * first - beta * g1 * second, g2 + g1 * first + g0 * second


def _first_guess(t: Array, d: Array, e: Array, beta: Array) -> Array:
    """Cardano's root of t = d s + e s**3 / 6, which is within about a tenth on an ellipse."""
    w = 3 * t * np.sqrt(np.maximum(e, 0))
    b = np.exp(2 / 3 * np.log(w + np.sqrt(w * w + 8 * d * d * d)))  # quicker than a power
    s = 6 * t / (b + 2 * d + 4 * d * d / b)
    if (beta >= 0).all():
        return s
    # A hyperbola outruns the cubic: put the guess once through e sinh H = M + H.
    k = np.sqrt(-beta)
    return np.where(beta < 0, np.arcsinh(k * (s - beta * t) / e) / k, s)


def _g_functions(s: Array, beta: Array) -> tuple[Array, Array, Array, Array]:
    square = s * s
    c0, c1, c2, c3 = stumpff(beta * square)
    return c0, s * c1, square * c2, square * s * c3
