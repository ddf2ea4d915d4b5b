"""Step the KS equations in their own time, and land on the physical times asked for."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from quatlib._ks_equations import Elements, Oscillators, Problem, State, is_well_bound
from quatlib._validate import Array

Form = Elements | Oscillators


def follow(problem: Problem, start: State, times: Array, rtol: float) -> tuple[Array, Array]:
    """Return Q and P at each of the times, which all have one sign."""
    direction = math.copysign(1, times[0])
    order = np.argsort(direction * times)
    ahead = direction * times[order]
    Q, P = np.empty((2, len(times), 4))
    done, steps = 0, _steps(problem, start, direction, rtol)
    while done < len(times):
        form, solver, t = next(steps)
        if direction * t >= ahead[done]:
            passed = order[done : np.searchsorted(ahead, direction * t, side="right")]
            Q[passed], P[passed] = (part.T for part in _land(form, solver, times[passed])[:2])
            done += len(passed)
    return Q, P


def _steps(
    problem: Problem, state: State, direction: float, rtol: float
) -> Iterator[tuple[Form, Any, float]]:
    """Yield each step, changing the form of the equations when the orbit outgrows it."""
    while True:
        form = (Elements if is_well_bound(problem, state) else Oscillators)(problem, state)
        solver = form.method(
            *(form.rates, 0.0, form.start, direction * np.finfo(float).max),
            first_step=form.first_step,
            max_step=form.max_step,
            rtol=rtol,
            atol=rtol * form.scales,
        )
        while True:
            failure, reached = solver.step(), state[3]
            state = form.state(solver.t, solver.y)
            if failure or not math.isfinite(state[3]):
                raise RuntimeError(
                    f"stopped near t = {reached:g}, where the force or the potential is too"
                    f" singular to follow: {failure or 'the state overflowed'}"
                )
            yield form, solver, state[3]
            if form.outgrown(state):
                break


def _land(form: Form, solver: Any, times: Array) -> State:
    """Solve for the times within the last step, by Newton's method kept inside a bracket."""
    interpolant = solver.dense_output()
    low, high = (np.full(len(times), end) for end in sorted([solver.t_old, solver.t]))
    guess = (low + high) / 2
    for _ in range(100):
        state = form.state(guess, interpolant(guess))
        late = state[3] - times
        low, high = np.where(late < 0, guess, low), np.where(late > 0, guess, high)
        with np.errstate(divide="ignore", invalid="ignore"):  # the clock stops at a collision
            newton = guess - late / form.time_rate(state)
        better = np.where((low <= newton) & (newton <= high), newton, (low + high) / 2)
        settled = (abs(better - guess) <= 2 * np.spacing(abs(guess))) | (
            abs(late) <= np.spacing(abs(times))
        )
        if settled.all():
            break
        guess = np.where(settled, guess, better)
    return state
