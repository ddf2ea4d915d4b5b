"""Argument checks. Each error names the argument, what was expected and what came."""

import reprlib

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def require(name: str, holds: ArrayLike, expected: str, value: ArrayLike) -> None:
    """Raise unless ``holds`` is true everywhere, quoting the first bad entry of ``value``."""
    holds = np.asarray(holds)
    if holds.all():
        return
    index = np.argwhere(~holds)[0].tolist()
    where = f" at index {index}" if index else ""
    got = np.asarray(value)[tuple(index)].tolist()
    raise ValueError(f"{name}: expected {expected}, got {got}{where}")


def numbers(name: str, value: ArrayLike) -> Array:
    """A new array of finite floats, of any shape."""
    try:
        given = np.asarray(value)
        # NumPy would drop an imaginary part, parse a string and turn None into NaN.
        array = given.astype(float) if given.dtype.kind in "biufO" and value is not None else None
    except (TypeError, ValueError, OverflowError):
        array = None
    if array is None:
        raise ValueError(f"{name}: expected real numbers, got {reprlib.repr(value)}")
    require(name, np.isfinite(array), "finite numbers", array)
    return array


def shaped(name: str, value: ArrayLike, *last: int) -> Array:
    """Finite floats of shape ``(..., *last)``."""
    array = numbers(name, value)
    if array.shape[-len(last) :] != last:
        wanted = ", ".join(map(str, last))
        raise ValueError(f"{name}: expected shape (..., {wanted}), got {array.shape}")
    return array


def single(name: str, value: ArrayLike, *shape: int) -> Array:
    """Finite floats of exactly this shape: one number if no shape is given."""
    array = numbers(name, value)
    if array.shape != shape:
        wanted = f"shape {shape}" if shape else "a single number"
        raise ValueError(f"{name}: expected {wanted}, got shape {array.shape}")
    return array


def positive(name: str, value: ArrayLike) -> Array:
    """Finite floats above zero, of any shape."""
    array = numbers(name, value)
    require(name, array > 0, "a positive number", array)
    return array


def position(name: str, value: ArrayLike) -> Array:
    """Vectors, none of them at the attracting centre."""
    array = shaped(name, value, 3)
    require(name, array.any(axis=-1), "a position away from the centre", array)
    return array


def broadcast(**leading: tuple[int, ...]) -> tuple[int, ...]:
    """The common shape of the named arguments' leading axes."""
    try:
        return np.broadcast_shapes(*leading.values())
    except ValueError:
        names, shapes = ", ".join(leading), ", ".join(map(str, leading.values()))
        raise ValueError(f"{names}: expected leading axes that broadcast, got {shapes}") from None
