"""One state to many epochs: kepler.propagate beside Skyfield, and how its cost grows."""

import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np

from quatlib import kepler

EPOCHS = 100_000
SPAN = 100.0  # with mu = 1 and a start at distance 1: seven periods of the ellipse
START = np.array([1.0, 0.0, 0.0])
HEADING = np.array([0.28, 0.768, 0.576])  # a unit vector, away from any apsis or axis
SPEEDS = {"ellipse": 1.2, "near-parabola": np.sqrt(2) - 1e-9, "hyperbola": 2.0}


def report() -> str:
    """Two Markdown tables. Each time is the best of several runs."""
    return "\n".join(
        [
            f"| orbit, {EPOCHS:,} epochs | quatlib | Skyfield | ratio | positions differ by |",
            "|---|--:|--:|--:|--:|",
            *(_beside_skyfield(name, speed) for name, speed in SPEEDS.items()),
            "",
            "| epochs on the ellipse | time | an epoch | peak memory | an epoch |",
            "|--:|--:|--:|--:|--:|",
            *(_growth(epochs) for epochs in (10_000, 100_000, 1_000_000)),
        ]
    )


def _seconds(run: Callable[[], object], repeat: int) -> float:
    return min(timeit.repeat(run, number=1, repeat=repeat))


def _beside_skyfield(name: str, speed: float) -> str:
    v0, t = speed * HEADING, np.linspace(0, SPAN, EPOCHS)
    ours = partial(kepler.propagate, START, v0, t, 1.0)
    our_time = _seconds(ours, 5)
    row = f"| {name} | {our_time * 1e3:.1f} ms |"
    try:
        from skyfield.keplerlib import propagate
    except ImportError:
        return f"{row} not installed (`pip install skyfield`) | | |"
    theirs = partial(propagate, START, v0, 0.0, t, 1.0)
    their_time = _seconds(theirs, 5)
    r = ours()[0]
    gap = (np.linalg.norm(theirs()[0].T - r, axis=-1) / np.linalg.norm(r, axis=-1)).max()
    return f"{row} {their_time * 1e3:.0f} ms | {their_time / our_time:.0f} | {gap:.0e} of r |"


def _growth(epochs: int) -> str:
    t = np.linspace(0, SPAN, epochs)
    run = partial(kepler.propagate, START, SPEEDS["ellipse"] * HEADING, t, 1.0)
    seconds = _seconds(run, 5)
    tracemalloc.start()
    run()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    time = f"{seconds * 1e3:.1f} ms | {seconds / epochs * 1e9:.0f} ns"
    return f"| {epochs:,} | {time} | {peak / 1e6:.1f} MB | {peak / epochs:.0f} bytes |"
