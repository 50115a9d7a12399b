"""Images, volumes and large clouds at full size: each case against its target, and the grid beside POT's convolution."""

import functools
import pathlib
import statistics

import numpy as np

import defaults
import peers
import report
import synthetic
from defaults import Case
from measures import Measure
from report import Row, Target
from server import CORES, File, Server, peak_megabytes, serve

SHAPES = "shapes/*.png"
SHAPES_OPTIMUM = (0.0096782, 0.0096839)


def enlarged_shapes(name: str, side: int, seconds: float, megabytes: float, optimum: tuple[float, float]) -> Case:
    return Case(name, seconds, megabytes, gap=0.001, optimum=optimum, pattern=SHAPES, make=functools.partial(synthetic.enlarged, side=side))


CASES = [
    Case("sga", 2, 600, "weights=4,3,2,3", gap=0.001, optimum=(0.0118506, 0.0118518), pattern="large/sga/*.png"),
    enlarged_shapes("shapes-1024", 1024, 3, 1000, (0.0096772, 0.0096781)),
    enlarged_shapes("shapes-2048", 2048, 15, 5000, (0.0096775, 0.0096784)),
    Case("brain-slices", 0.7, gap=0.006, optimum=(0.0025262, 0.0025272), pattern="large/brain-slices/*.jpg"),
    Case("shapes-grid", 0.3, options="method=grid", gap=0.007, optimum=SHAPES_OPTIMUM, pattern=SHAPES),
    Case("shapes-t", 2.5, options="method=subset-enumeration t=1,2", status="optimal", optimum=SHAPES_OPTIMUM, pattern=SHAPES),
    Case("shapes-frames", 5, options="kind=interpolation steps=5", gap=0.01, pattern=SHAPES),
    Case("brains", 12, 2500, gap=0.06, optimum=(13.51, 13.78), pattern="volumes/brains/*.nii.gz"),
    Case("knees", 8, 2000, gap=0.01, optimum=(410.29, 410.67), pattern="volumes/knees/*.nii.gz"),
    Case("plane", 3, 800, gap=0.003, optimum=(0.85808, 0.85949)),
    Case("surfaces", 5, 800, gap=0.015, optimum=(0.12228, 0.12406), pattern="meshes/*.obj", make=functools.partial(synthetic.draw, "surfaces")),
    Case("duck-to-heart", 1.5, options="kind=distances target_gap=0.001", gap=0.001, pattern=SHAPES, make=lambda paths: synthetic.enlarged(paths[:2], 1024)),
]


def exact_score(server: Server, barycenter: Measure, inputs: list[Measure]) -> float:
    """POT's dense transport is too large here, so ours scores. The part `peers` holds the two against each other."""

    def table(measure: Measure) -> File:
        return synthetic.tables([np.column_stack([measure.points, measure.masses])], "x,y,mass")[0]

    return statistics.mean(server.solve([table(barycenter), table(measure)], "kind=distances").objective for measure in inputs)


def beside_convolution(binary: str, name: str, files: list[File]) -> list[Row]:
    with serve(binary, CORES) as server:
        job = server.solve(files, "method=grid")
        megabytes, inputs = peak_megabytes(server.process.pid), server.inputs(job)
        ours = exact_score(server, server.measure(job.path + "/barycenter.json"), inputs)
        trial = peers.run(peers.convolution, inputs, job.side, CORES)
        theirs = exact_score(server, trial.answer, inputs)
    if not job.lower_bound <= min(ours, theirs) or ours > job.objective:
        raise SystemExit(f"wrong answer: {name} gives {job.lower_bound} to {job.objective}, but costs {ours}, and POT's {theirs}")
    return [Row(name, "grid", job.seconds, megabytes, ours, job.lower_bound, ours=True), Row(name, "POT convolution", trial.seconds, trial.megabytes, theirs)]


def measure(binary: str, data: pathlib.Path | None, repeats: int, names: list[str]) -> str:
    measured = defaults.measure(CASES, binary, data, repeats, names)
    targets = [each.target() for each in measured.values()]
    if (small := measured.get("shapes-1024")) and (large := measured.get("shapes-2048")):
        time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
        targets.append(Target("shapes-2048 over shapes-1024", "5× the time and memory", f"{time:.2g}×, {memory:.2g}×", max(time, memory) <= 5))
    if names or "shapes-grid" not in measured:
        return report.target_table(targets)
    rows = beside_convolution(binary, "shapes", measured["shapes-grid"].case.files(data))
    return report.target_table(targets) + "\n" + report.table(rows)
