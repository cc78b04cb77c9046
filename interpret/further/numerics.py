"""Roots, integrals, Bessel functions and least squares, so that scipy is not needed."""

from collections.abc import Callable

import numpy as np

from interpret.stages.curve import Floats

_DELTA = 1e-7  # the step of a numerical derivative
_MOST_STEPS = 80


def bisect(function: Callable[[float], float], low: float, high: float) -> float | None:
    """Where `function` is zero, or None if it has the same sign at both ends."""
    below = function(low) < 0
    if below == (function(high) < 0):
        return None
    for _ in range(55):
        middle = (low + high) / 2
        low, high = (middle, high) if (function(middle) < 0) == below else (low, middle)
    return (low + high) / 2


def gauss_rule(count: int) -> tuple[Floats, Floats]:
    """The nodes and weights that integrate a smooth function from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


_NODES, _WEIGHTS = gauss_rule(48)


def bessel(order: int, x: Floats) -> tuple[Floats, Floats]:
    """J and Y of order 0 or 1, from their integrals, for x from 0.001 to 20."""
    phase = np.outer(x, np.sin(np.pi * _NODES)) - order * np.pi * _NODES
    end = np.arcsinh(40 / x)  # the integrand is under e^−40 from here on
    t = np.outer(end, _NODES)
    tail = (np.sinh(t) if order else 1.0) * np.exp(-x[:, None] * np.sinh(t))
    return np.cos(phase) @ _WEIGHTS, np.sin(phase) @ _WEIGHTS - 2 / np.pi * end * (tail @ _WEIGHTS)


def least_squares(misfit: Callable[[Floats], Floats], start: Floats) -> Floats:
    """The values from 0 to 1, near `start`, with the least misfit (Levenberg and Marquardt)."""
    x, errors, damping = start, misfit(start), 1e-3
    for _ in range(_MOST_STEPS):
        deltas = np.diag(np.where(x < 0.5, _DELTA, -_DELTA))
        slopes = np.column_stack([(misfit(x + each) - errors) / each.sum() for each in deltas])
        gradient = slopes.T @ errors
        slopes[:, ((x <= 0) & (gradient > 0)) | ((x >= 1) & (gradient < 0))] = 0  # held at a bound
        normal, cost = slopes.T @ slopes, errors @ errors
        while damping < 1e9:
            damped = normal + damping * np.diag(normal.diagonal() + 1e-12)
            moved = np.clip(x - np.linalg.solve(damped, slopes.T @ errors), 0, 1)
            if (found := misfit(moved)) @ found < cost:
                x, errors, damping = moved, found, max(damping / 5, 1e-12)
                break
            damping *= 5
        if cost - errors @ errors <= 1e-10 * cost:
            break
    return x
