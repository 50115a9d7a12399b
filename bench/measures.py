"""Discrete measures, and the one exact transport that scores every answer."""

from dataclasses import dataclass

import numpy as np
import ot
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

Array = NDArray[np.float64]
# SciPy's names for the ground costs.
METRICS = {"w2": "sqeuclidean", "w1": "cityblock"}


@dataclass
class Measure:
    points: Array
    masses: Array


def transport(a: Measure, b: Measure, threads: int = 1, metric: str = "sqeuclidean") -> float:
    costs = cdist(a.points, b.points, metric)
    cost, log = ot.emd2(a.masses, b.masses, costs, numItermax=2**31 - 1, log=True, numThreads=threads)
    if log["warning"] is not None:
        raise RuntimeError(f"POT did not solve a transport: {log['warning']}")
    return float(cost)


def score(barycenter: Measure, inputs: list[Measure], metric: str = "sqeuclidean") -> float:
    """Returns the objective under equal weights."""
    return sum(transport(barycenter, measure, metric=metric) for measure in inputs) / len(inputs)


def positive_part(points: Array, masses: Array) -> Measure:
    kept = masses > 0
    return Measure(points[kept], masses[kept] / masses[kept].sum())


def picture(measure: Measure, side: int) -> Array:
    """Returns the masses of a grey image's measure as rows of pixels."""
    pixels = np.zeros((side, side))
    columns, rows = (measure.points * side).astype(int).T
    pixels[rows, columns] = measure.masses
    return pixels
