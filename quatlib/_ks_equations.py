"""The perturbed KS equations in two forms, after Stiefel and Scheifele (1971)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import DOP853, LSODA

from quatlib import _validate
from quatlib._validate import Array

Force = Callable[[float, Array, Array], ArrayLike]
Potential = Callable[[Array], tuple[float, ArrayLike]]
State = tuple[Array, Array, Any, Any]  # Q, P, the total energy and the time


def _checked(name: str, value: Any) -> Array:
    """Three finite numbers. The full check is slow, and is run only to word an error."""
    quick = type(value) is np.ndarray and value.shape == (3,) and value.dtype == float
    return value if quick and math.isfinite(value @ value) else _validate.single(name, value, 3)


@dataclass
class Problem:
    """The forces on a body, and a count of the work spent on them."""

    mu: float
    force: Force | None
    potential: Potential | None
    max_evaluations: float
    evaluations: int = 0
    last_potential: float = 0.0

    def _potential(self, position: Array) -> tuple[float, Array]:
        if self.potential is None:
            return 0.0, np.zeros(3)
        result = self.potential(position.copy())
        if not isinstance(result, tuple | list) or len(result) != 2:
            raise ValueError(f"potential(r): expected the pair (V, grad V), got {result!r}")
        V, gradient = result
        if not (isinstance(V, float) and math.isfinite(V)):
            V = float(_validate.single("potential(r)[0]", V))
        self.last_potential = V
        return V, _checked("potential(r)[1]", gradient)

    def energy(self, r: Array, v: Array) -> float:
        return float(v @ v / 2 - self.mu / math.hypot(*r) + self._potential(r)[0])

    def perturbation(self, Q: Array, P: Array, t: float) -> tuple[Array, float, float]:
        """Return F in Q'' = 8εQ + F, then ε' and V."""
        self.evaluations += 1
        if self.evaluations > self.max_evaluations:
            raise RuntimeError(
                f"stopped near t = {t:g} after {self.max_evaluations:g} evaluations. If the"
                " forces are smooth and finite there, pass a larger max_evaluations or rtol"
            )
        a, b, c, d = Q.tolist()
        r = a * a + b * b + c * c + d * d
        # This matrix takes P to the vector part of PkQ†; its transpose takes f to −fQk.
        matrix = np.array([[c, d, a, b], [-b, -a, d, c], [a, -b, -c, d]])
        position = matrix @ Q
        V, gradient = self._potential(position)
        push, power = -gradient, 0.0
        if self.force is not None and r > 0:
            flow = matrix @ P
            force = _checked("force(t, r, v)", self.force(t, position, flow / (2 * r)))
            push, power = force - gradient, 2 * float(force @ flow)
        return (8 * r) * (push @ matrix) - (8 * V) * Q, power, V


class Oscillators:
    """Q, P, ε and t against τ. This form holds for any energy."""

    method = DOP853

    def __init__(self, problem: Problem, start: State) -> None:
        Q, P, energy, self._epoch = start
        self._problem = problem
        size, speed = math.hypot(*Q), math.sqrt(P @ P + 8 * problem.mu)
        self.start = np.array([*Q, *P, energy, 0.0])
        self.scales = np.array(
            [*[size] * 4, *[speed] * 4, (speed / size) ** 2 / 8, size**3 / speed]
        )
        self.first_step, self.max_step = size / speed / 100, math.inf

    def state(self, tau: Any, y: Array) -> State:
        return y[:4], y[4:8], y[8], self._epoch + y[9]

    def rates(self, tau: float, y: Array) -> Array:
        Q, P, energy, t = self.state(tau, y)
        extra, power, _ = self._problem.perturbation(Q, P, t)
        return np.concatenate([P, 8 * energy * Q + extra, [power, 4 * (Q @ Q)]])

    def time_rate(self, state: State) -> Array:
        return 4 * np.sum(state[0] ** 2, axis=0)

    def outgrown(self, state: State) -> bool:
        return is_well_bound(self._problem, state)


class Elements:
    """A, B, ε and a time element against the phase σ, where Q = A cos σ + B sin σ.

    Without a perturbation they are all constant. The time element is t − Q·P/4ε, less the steady
    growth that it has at the start, so that the tolerance does not slacken as t grows.
    """

    method = LSODA  # Adams's method takes one evaluation a step, where DOP853 takes twelve

    def __init__(self, problem: Problem, start: State) -> None:
        Q, P, self._energy, t = start
        frequency = math.sqrt(-8 * self._energy)
        self._problem, self._epoch = problem, t - Q @ P / (4 * self._energy)
        self._pace = 16 * problem.mu / frequency**3
        self.start = np.array([*Q, *(P / frequency), self._energy, 0.0])
        size = math.hypot(*self.start[:8])
        self.scales = np.array([*[size] * 8, -self._energy, self._pace])
        self.first_step, self.max_step = 1e-4, math.pi / 16
        self._last = math.nan, self.start

    def state(self, phase: Any, y: Array) -> State:
        cos, sin = np.cos(phase), np.sin(phase)
        # A trial step may overshoot to ε > 0. The step is then refused, or the form changed.
        energy = -abs(y[8])
        A, B, frequency = y[:4], y[4:8], (-8 * energy) ** 0.5
        Q, P = A * cos + B * sin, B * (frequency * cos) - A * (frequency * sin)
        t = self._epoch + self._pace * phase + y[9] + np.vecdot(Q.T, P.T) / (4 * energy)
        return Q, P, energy, t

    def rates(self, phase: float, y: Array) -> Array:
        # LSODA evaluates again after correcting a step. The rates depend so weakly on the
        # elements that the first answer serves: this is the predict-evaluate-correct mode.
        if phase != self._last[0]:
            self._last = phase, self._rates(phase, y)
        return self._last[1]

    def _rates(self, phase: float, y: Array) -> Array:
        Q, P, energy, t = self.state(phase, y)
        energy, mu = float(energy), self._problem.mu
        extra, power, V = self._problem.perturbation(Q, P, t)
        frequency = math.sqrt(-8 * energy)
        push = (extra - power / (2 * energy) * P) / frequency**2
        clock = (8 * V * (Q @ Q) - 8 * mu - Q @ extra + power * (Q @ P) / energy) / (4 * energy)
        rest = [power / frequency, clock / frequency - self._pace]
        return np.concatenate([-math.sin(phase) * push, math.cos(phase) * push, rest])

    def time_rate(self, state: State) -> Array:
        return 4 * np.sum(state[0] ** 2, axis=0) / np.sqrt(-8 * state[2])

    def outgrown(self, state: State) -> bool:
        return (
            not 1 / 2 < state[2] / self._energy < 2 or abs(self._problem.last_potential) > -state[2]
        )


def is_well_bound(problem: Problem, state: State) -> bool:
    """Whether V is small and r > a/50. Closer in, the time element would swamp the time itself."""
    Q, _, energy, _ = state
    return abs(problem.last_potential) < -energy / 4 and -2 * energy * (Q @ Q) > problem.mu / 50
