r"""The Kustaanheimo-Stiefel map, and an integrator that passes through collisions.

A position is :math:`\mathbf{r} = Q\mathbf{k}Q^\dagger`. Fictitious time runs by
:math:`dt = 4r\,d\tau`, and the momentum is :math:`P = dQ/d\tau`.
"""

import numpy as np
from numpy.typing import ArrayLike

from quatlib import _validate, quaternion
from quatlib._ks_equations import Force, Potential, Problem
from quatlib._ks_stepping import follow
from quatlib._validate import Array

__all__ = ["bilinear", "integrate", "lift", "momentum", "project", "velocity"]


def lift(r: ArrayLike, phi: ArrayLike = 0.0) -> Array:
    r"""The quaternion that projects to the position ``r``, in the gauge ``phi``.

    .. math:: Q = \frac{\mathbf{r} + r\mathbf{k}}{\sqrt{2(r + z)}}\exp(\mathbf{k}\varphi)

    It keeps its accuracy near the negative z axis. On that axis the first factor is taken to be
    :math:`\sqrt{r}\,\mathbf{i}`, and at the origin it is zero.

    Examples
    --------
    >>> lift([2, 0, 0])
    array([0., 1., 0., 1.])
    """
    r, phi = _validate.shaped("r", r, 3), _validate.numbers("phi", phi)
    _validate.broadcast(r=r.shape[:-1], phi=phi.shape)
    x, y, z = np.moveaxis(r, -1, 0)
    across = np.hypot(x, y)
    # Of √((r + z)/2) and √((r − z)/2) the larger has no cancellation; their product is across/2.
    larger = np.sqrt(np.hypot(across, z) / 2 + np.abs(z) / 2)
    smaller = across / np.where(larger > 0, 2 * larger, 1)
    flat, up = np.where(z < 0, larger, smaller), np.where(z < 0, smaller, larger)
    longitude = np.where(across > 0, np.arctan2(y, x), 0)
    parts = (
        -up * np.sin(phi),
        flat * np.cos(longitude - phi),
        flat * np.sin(longitude - phi),
        up * np.cos(phi),
    )
    return np.stack(parts, axis=-1) + 0.0  # adding zero turns −0 into 0


def _sandwich(left: Array, Q: Array) -> Array:
    return quaternion.multiply(quaternion.multiply(left, quaternion.K), quaternion.conjugate(Q))


def _pair(Q: ArrayLike, P: ArrayLike) -> tuple[Array, Array]:
    Q, P = _validate.shaped("Q", Q, 4), _validate.shaped("P", P, 4)
    _validate.broadcast(Q=Q.shape[:-1], P=P.shape[:-1])
    return Q, P


def project(Q: ArrayLike) -> Array:
    r"""The position :math:`\mathbf{r} = Q\mathbf{k}Q^\dagger`, whose length is :math:`|Q|^2`.

    Examples
    --------
    >>> project([1, 0, 1, 0])
    array([2., 0., 0.])
    """
    Q = _validate.shaped("Q", Q, 4)
    return _sandwich(Q, Q)[..., 1:]


def momentum(Q: ArrayLike, v: ArrayLike) -> Array:
    r"""The momentum :math:`P = -2\mathbf{v}Q\mathbf{k}`, which obeys the bilinear condition.

    Examples
    --------
    >>> momentum([1, 0, 0, 0], [1, 0, 0]) + 0
    array([0., 0., 2., 0.])
    """
    Q, v = _validate.shaped("Q", Q, 4), _validate.shaped("v", v, 3)
    _validate.broadcast(Q=Q.shape[:-1], v=v.shape[:-1])
    return quaternion.multiply(quaternion.pure(-2 * v), quaternion.multiply(Q, quaternion.K))


def velocity(Q: ArrayLike, P: ArrayLike) -> Array:
    r"""The velocity :math:`\mathbf{v} = \operatorname{Im}(P\mathbf{k}Q^\dagger)/2r`, for Q ≠ 0.

    Examples
    --------
    >>> velocity([1, 0, 0, 0], [0, 0, 2, 0])
    array([1., 0., 0.])
    """
    Q, P = _pair(Q, P)
    r = np.sum(Q * Q, axis=-1)
    _validate.require("Q", r > 0, "a point away from the centre, where speed is infinite", Q)
    return _sandwich(P, Q)[..., 1:] / (2 * r[..., None])


def bilinear(Q: ArrayLike, P: ArrayLike) -> Array:
    r"""The charge :math:`Q_0P_3 - Q_1P_2 + Q_2P_1 - Q_3P_0`, which is zero on a true orbit.

    Examples
    --------
    >>> float(bilinear([1, 0, 0, 0], [0, 0, 0, 2]))
    2.0
    """
    Q, P = _pair(Q, P)
    return -_sandwich(P, Q)[..., 0]


def integrate(
    r0: ArrayLike,
    v0: ArrayLike,
    t: ArrayLike,
    mu: ArrayLike,
    *,
    force: Force | None = None,
    potential: Potential | None = None,
    rtol: float = 1e-12,
    max_evaluations: int = 500_000,
) -> tuple[Array, Array]:
    r"""Position and velocity at the physical times ``t``, by the perturbed KS equations.

    .. math::
        Q'' = 8(\varepsilon - V)Q - 8r(\mathbf{f} - \nabla V)Q\mathbf{k}, \quad
        \varepsilon' = 4r\,\mathbf{f}\cdot\mathbf{v}, \quad t' = 4r

    Here :math:`\varepsilon` is the total energy, :math:`V` included. A well-bound orbit is
    followed in KS elements with a time element, by an Adams method; any other in the equations
    as they stand, by DOP853. A collision is a bounce.

    Parameters
    ----------
    r0, v0
        The state at t = 0.
    t
        A time or an array of them, of either sign and in any order. Its axes broadcast with
        the leading axes of ``r0``, ``v0`` and ``mu``.
    force
        ``force(t, r, v)`` returns the acceleration besides :math:`-\mu\mathbf{r}/r^3`. It is
        sampled at least 16 times an orbit, so a briefer pulse may be missed: integrate up to
        such a pulse and start again.
    potential
        ``potential(r)`` returns :math:`V` and its gradient. A force that has a potential costs
        fewer evaluations when given this way.
    rtol
        The error allowed in each step, relative to the size of the orbit: 1e-13 to 0.01.
    max_evaluations
        The most evaluations of the equations for one start, after which RuntimeError is raised.

    Examples
    --------
    A fall from rest comes back after one period:

    >>> r, v = integrate([2, 0, 0], [0, 0, 0], 2 * np.pi, 1)
    >>> r.round(9) + 0
    array([2., 0., 0.])
    """
    r0, v0 = _validate.position("r0", r0), _validate.shaped("v0", v0, 3)
    t, mu = _validate.numbers("t", t), _validate.positive("mu", mu)
    rtol = float(_validate.single("rtol", rtol))
    _validate.require("rtol", 1e-13 <= rtol <= 0.01, "a number from 1e-13 to 0.01", rtol)
    limit = float(_validate.single("max_evaluations", max_evaluations))
    _validate.require("max_evaluations", limit > 0, "a positive number", limit)
    for name, function in (("force", force), ("potential", potential)):
        if function is not None and not callable(function):
            raise ValueError(f"{name}: expected a function or None, got {function!r}")
    starts = _validate.broadcast(r0=r0.shape[:-1], v0=v0.shape[:-1], mu=mu.shape)
    shape = _validate.broadcast(**{"r0, v0, mu": starts, "t": t.shape})

    r0, v0 = (np.broadcast_to(x, (*starts, 3)) for x in (r0, v0))
    t, mu = np.broadcast_to(t, shape), np.broadcast_to(mu, starts)
    r, v = (np.array(np.broadcast_to(x, (*shape, 3))) for x in (r0, v0))
    owner = np.broadcast_to(np.arange(mu.size).reshape(starts), shape)
    for number, index in enumerate(np.ndindex(starts)):
        problem = Problem(float(mu[index]), force, potential, limit)
        Q = lift(r0[index])
        start = Q, momentum(Q, v0[index]), problem.energy(r0[index], v0[index]), 0.0
        for wanted in ((owner == number) & (t > 0), (owner == number) & (t < 0)):
            if wanted.any():
                Q_then, P_then = follow(problem, start, t[wanted], rtol)
                r[wanted], v[wanted] = project(Q_then), velocity(Q_then, P_then)
    return r, v
