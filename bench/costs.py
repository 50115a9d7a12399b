"""The costs euclidean and matrix, beside POT and HiGHS."""

import io
import pathlib
import statistics
import time
from dataclasses import dataclass

import numpy as np
import ot
import scipy.sparse as sparse
from scipy.optimize import linprog
from scipy.sparse.csgraph import shortest_path
from scipy.spatial import cKDTree

import report
from measures import Array
from report import Target
from server import CORES, File, Job, peak_megabytes, serve


@dataclass
class Timed:
    job: Job
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.job.statuses[-1]}, gap {self.job.gap:.2g}, {self.seconds:.3g} s, {self.megabytes:.0f} MB"


def npy(name: str, array: Array) -> File:
    data = io.BytesIO()
    np.save(data, array)
    return name, data.getvalue()


def solve(binary: str, repeats: int, files: list[File], options: str = "") -> Timed:
    jobs, megabytes = [], []
    for _ in range(repeats):
        with serve(binary, CORES) as server:
            jobs.append(server.solve(files, options))
            megabytes.append(peak_megabytes(server.process.pid))
    return Timed(jobs[0], statistics.median(job.seconds for job in jobs), max(megabytes))


def ring(bins: int) -> Array:
    apart = np.abs(np.arange(bins)[:, None] - np.arange(bins))
    return np.minimum(apart, bins - apart).astype(float)


def histograms(shape: str, count: int, bins: int) -> tuple[Array, Array]:
    """Returns histograms, and the squared distances between their bins: on a ring, or on a graph of neighbours in a square."""
    random, distances = np.random.default_rng(7), ring(bins)
    if shape == "noise":
        return random.random((count, bins)), distances**2
    if shape == "graph":
        lengths, neighbours = cKDTree(points := random.random((bins, 2))).query(points, 8)
        distances = shortest_path(sparse.csr_matrix((lengths.ravel(), (np.repeat(np.arange(bins), 8), neighbours.ravel()))), directed=False)
    widths = distances.max() * random.uniform(0.04, 0.2, (2, count, 1))
    return np.exp(-((distances[random.integers(bins, size=(2, count))] / widths) ** 2) / 2).sum(axis=0) + 1e-3, distances**2


def highs(masses: Array, costs: Array) -> tuple[float, float]:
    """Returns the dense LP's optimum, and the seconds of the one core that its interior point method uses."""
    count, bins = masses.shape
    ones, identity = np.ones((1, bins)), sparse.identity(bins)
    received, sent = (sparse.block_diag([sums] * count) for sums in (sparse.kron(ones, identity), sparse.kron(identity, ones)))
    equations = sparse.bmat([[received, None], [sent, sparse.vstack([-identity] * count)]], "csc")
    totals = np.concatenate([(masses / masses.sum(axis=1, keepdims=True)).ravel(), np.zeros(count * bins)])
    started = time.process_time()
    result = linprog(np.concatenate([np.tile(costs.ravel() / count, count), np.zeros(bins)]), A_eq=equations, b_eq=totals, method="highs-ipm", options={"presolve": False})
    if not result.success:
        raise RuntimeError(f"HiGHS failed: {result.message}")
    return result.fun, time.process_time() - started


def distance(binary: str, repeats: int, dimension: int) -> Target:
    clouds, seconds = np.random.default_rng(7).normal(size=(2, 1024, dimension)), []
    for _ in range(repeats):
        started = time.perf_counter()
        theirs = ot.emd2([], [], ot.dist(*clouds, metric="euclidean"), numItermax=2**31 - 1)
        seconds.append(time.perf_counter() - started)
    ours = solve(binary, repeats, [npy("clouds.npy", clouds)], "kind=distances cost=euclidean array_layout=points")
    if abs(ours.job.objective - theirs) > 1e-9 * theirs:
        raise SystemExit(f"wrong answer: the distance is {ours.job.objective}, and POT's {theirs}")
    peer = statistics.median(seconds)
    return Target(f"`euclidean` distance, 1,024 points in {dimension}-D", "POT's `emd2`, in less time", f"{ours.seconds:.3g} s against {peer:.3g} s", ours.seconds < peer)


def small_ring(binary: str, repeats: int, shape: str) -> Target:
    masses, costs = histograms(shape, 10, 300)
    ours = solve(binary, repeats, [npy("masses.npy", masses), npy("cost_matrix", costs)], "tolerance=1e-6")
    optimum, seconds = highs(masses, costs)
    if abs(ours.job.objective - optimum) > 2e-6 * optimum:
        raise SystemExit(f"wrong answer: the ring gives {ours.job.objective}, and HiGHS {optimum}")
    return Target(f"`matrix`, 10 × 300 bins, {shape}", "the optimum to 1e-6, 50× HiGHS", f"{ours.seconds:.3g} s against {seconds:.3g} s", 50 * ours.seconds <= seconds)


def large_matrix(binary: str, repeats: int, shape: str) -> Target:
    masses, costs = histograms(shape, 50, 2000)
    ours = solve(binary, repeats, [npy("masses.npy", masses), npy("cost_matrix", costs)])
    met = ours.job.statuses == ["optimal"] and ours.seconds <= 10 and ours.megabytes <= 1000
    return Target(f"`matrix`, 50 × 2,000 bins, {shape}", "optimal, 10 s, 1000 MB", str(ours), met)


def eights(binary: str, repeats: int, data: pathlib.Path) -> Target:
    ours = solve(binary, repeats, [(path.name, path.read_bytes()) for path in sorted(data.glob("mnist/8/*.png"))], "cost=euclidean")
    return Target("`euclidean`, 50 eights", "gap 0.03, 10 s", str(ours), ours.job.gap <= 0.03 and ours.seconds <= 10)


def table(binary: str, data: pathlib.Path | None, repeats: int) -> str:
    targets = [distance(binary, repeats, dimension) for dimension in (2, 300)]
    targets += [small_ring(binary, repeats, shape) for shape in ("bumps", "noise")]
    targets += [large_matrix(binary, repeats, shape) for shape in ("bumps", "noise", "graph")]
    return report.target_table(targets + ([eights(binary, repeats, data)] if data else []))
