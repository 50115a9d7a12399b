"""The other solvers, each at the best settings known for it.

A peer takes the inputs, the side of their images and a number of threads. It returns a barycenter, or a transport cost.
"""

import multiprocessing
import os
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import ot
import scipy.sparse as sparse
from scipy.optimize import linprog
from scipy.spatial.distance import cdist

from measures import Measure, picture, positive_part, transport
from server import peak_megabytes

Peer = Callable[[list[Measure], int, int], Measure | float]


@dataclass
class Trial:
    """An answer, the seconds of solving alone, and the peak megabytes."""

    answer: Measure | float
    seconds: float
    megabytes: float


def highs(inputs: list[Measure], side: int, threads: int) -> Measure:
    """Solves the dense LP for t = 1. Its interior point method is serial, and with presolve it is ten times slower."""
    candidates = np.unique(np.concatenate([measure.points for measure in inputs]), axis=0)
    count, k = len(candidates), len(inputs)
    sizes = [len(measure.masses) for measure in inputs]
    into_atoms = sparse.block_diag([sparse.hstack([sparse.identity(size)] * count) for size in sizes])
    out_of_candidates = sparse.block_diag([sparse.block_diag([np.ones((1, size))] * count) for size in sizes])
    common_mass = sparse.vstack([-sparse.identity(count)] * k)
    result = linprog(
        np.concatenate([cdist(candidates, measure.points, "sqeuclidean").ravel() / k for measure in inputs] + [np.zeros(count)]),
        A_eq=sparse.bmat([[into_atoms, None], [out_of_candidates, common_mass]], "csc"),
        b_eq=np.concatenate([measure.masses for measure in inputs] + [np.zeros(count * k)]),
        method="highs-ipm",
        options={"presolve": False},
    )
    if not result.success:
        raise RuntimeError(f"HiGHS failed: {result.message}")
    return positive_part(candidates, result.x[-count:])


def free_support(inputs: list[Measure], side: int, threads: int) -> Measure:
    """Moves 1,000 atoms, which start as a sample of the inputs, spread within their pixels."""
    atoms, random = 1000, np.random.default_rng(1)
    masses = np.concatenate([measure.masses for measure in inputs])
    start = random.choice(np.concatenate([measure.points for measure in inputs]), atoms, p=masses / masses.sum())
    start += random.uniform(-0.5, 0.5, start.shape) / side
    points = ot.lp.free_support_barycenter([m.points for m in inputs], [m.masses for m in inputs], start, numThreads=threads)
    return Measure(points, np.full(atoms, 1 / atoms))


def convolution(inputs: list[Measure], side: int, threads: int) -> Measure:
    pixels = ot.bregman.convolutional_barycenter2d_debiased(np.array([picture(measure, side) for measure in inputs]), 0.002)
    rows, columns = np.indices(pixels.shape).reshape(2, -1)
    return positive_part((np.column_stack([columns, rows]) + 0.5) / side, pixels.ravel())


def emd2(inputs: list[Measure], side: int, threads: int) -> float:
    return transport(inputs[0], inputs[1], threads)


def timed(peer: Peer, inputs: list[Measure], side: int, threads: int) -> Trial:
    started = time.perf_counter()
    answer = peer(inputs, side, threads)
    return Trial(answer, time.perf_counter() - started, peak_megabytes(os.getpid()))


def run(peer: Peer, inputs: list[Measure], side: int, threads: int, limit: float | None = None) -> Trial | None:
    """Solves in a process of its own. It gives up, and returns None, after the limit in seconds."""
    os.environ["OMP_NUM_THREADS"] = str(threads)
    # Two pools of spinning threads on the same cores are far slower than one, so BLAS gets none beside OpenMP.
    os.environ["OPENBLAS_NUM_THREADS"] = str(threads if peer is convolution else 1)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(timed, (peer, inputs, side, threads)).get(limit)
        except multiprocessing.TimeoutError:
            return None
