"""Hunts for inputs on which `auto` does badly, beside POT's free support. Results are kept by cell, so a sweep can be resumed."""

import argparse
import dataclasses
import hashlib
import json
import pathlib
import re
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import TypeVar

import numpy as np
import ot
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import synthetic
from cells import DIMENSIONS, Cell, design
from measures import METRICS, Measure, score
from server import CORES, Refused, peak_megabytes, processor_seconds, serve

LIMIT = 30
# POT holds a dense matrix for each transport. Past these, one of its iterations takes about the whole limit, or more.
MOST_PAIRS, MOST_PAIRS_IN_ALL = 2e7, 2e8


@dataclass
class Ours:
    error: str = ""
    seconds: float = 0
    # From the job's start to its end, which is what the limit is for.
    running: float = 0
    processor: float = 0
    objective: float = 0
    gap: float = 0
    atoms: int = 0
    stopped: bool = False
    # What the process's peak was above that of an idle server, and the job's forecast.
    megabytes: float = 0
    forecast: float = 0
    # The cost of the best single atom, and the part of every objective that is owed to the distance between the means.
    one_atom: float = 0
    apart: float = 0


@dataclass
class Theirs:
    seconds: float
    objective: float


Result = TypeVar("Result", Ours, Theirs)


def kept(path: pathlib.Path, kind: type[Result], find: Callable[[], Result]) -> Result:
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(dataclasses.asdict(find())))
    return kind(**json.loads(path.read_text()))


def run_ours(binary: str, cell: Cell) -> Ours:
    clouds, options = cell.clouds(), f"cost={cell.cost} time_limit={LIMIT} array_layout=points"
    files = synthetic.arrays(clouds)
    with serve(binary, CORES) as server:
        idle = peak_megabytes(server.process.pid)
        try:
            job = server.solve(files, options)
        except Refused as refusal:
            return Ours(error=str(refusal))
        megabytes, processor = peak_megabytes(server.process.pid) - idle, processor_seconds(server.process.pid)
        forecast = server.forecast_megabytes(files, options)
    means = np.array([points.mean(0) for points in clouds])
    pooled, masses = np.concatenate(clouds), np.concatenate([np.full(len(points), 1 / len(points) / len(clouds)) for points in clouds])
    if cell.cost == "w2":
        one_atom, apart = masses @ ((pooled - means.mean(0)) ** 2).sum(1), means.var(0).sum()
    else:
        one_atom, apart = sum(masses @ np.abs(axis - weighted_median(axis, masses)) for axis in pooled.T), 0
    reply = json.loads(job.reply)
    stopped = any(run["status"] == "time_limit" for run in reply["runs"])
    running = (datetime.fromisoformat(reply["finished_at"]) - datetime.fromisoformat(reply["started_at"])).total_seconds()
    return Ours("", job.seconds, running, processor, job.objective, job.gap, job.atoms, stopped, megabytes, forecast, float(one_atom), float(apart))


def weighted_median(values: np.ndarray, masses: np.ndarray) -> float:
    order = np.argsort(values)
    return float(values[order[np.searchsorted(masses[order].cumsum(), 0.5)]])


def run_pot(cell: Cell) -> Theirs:
    """Starts from the largest input, and takes POT's own iterations and stopping rule one at a time, until the limit.

    It runs on one thread, and its time is the processor's, so what is kept does not depend on the machine's load.
    """
    inputs = [Measure(points, np.full(len(points), 1 / len(points))) for points in cell.clouds()]
    points, started = inputs[0].points, time.process_time()
    for _ in range(100):
        before, points = points, ot.lp.free_support_barycenter([m.points for m in inputs], [m.masses for m in inputs], points, numItermax=1)
        if ((points - before) ** 2).sum() <= 1e-7 or time.process_time() - started > LIMIT:
            break
    seconds = time.process_time() - started
    return Theirs(seconds, score(Measure(points, inputs[0].masses), inputs, METRICS[cell.cost]))


@dataclass
class Row:
    cell: Cell
    ours: Ours
    pot: Theirs | None

    def above_pot(self) -> float:
        """Returns how far our objective is above POT's, as a share of the part of that which is about shape."""
        rounding = 1e-9 * self.ours.one_atom
        difference = self.ours.objective - self.pot.objective
        return 0 if abs(difference) <= rounding else difference / max(self.pot.objective - self.ours.apart, rounding)

    def faults(self) -> list[str]:
        ours, pot = self.ours, self.pot
        if ours.error:
            return [ours.error]
        # A fair answer is proven, or is as fine as the inputs' sizes suggest and cheaper than one atom.
        fair = ours.gap <= 1e-6 or (ours.atoms >= min(self.cell.atoms // 3, 1000) and ours.objective < ours.one_atom)
        checks = [
            (fair, "no fair answer"),
            (ours.running <= LIMIT + 1, "past its limit"),
            (ours.megabytes <= 1.5 * ours.forecast, "past its forecast"),
            (not pot or self.above_pot() <= 0, "above POT"),
            (not pot or pot.seconds > 1 or ours.seconds <= 1, "past a second"),
        ]
        return [fault for holds, fault in checks if not holds]

    def line(self) -> str:
        o = self.ours
        pot = f"{self.pot.seconds:.3g} | {100 * self.above_pot():+.3g}%" if self.pot and not o.error else " | "
        seconds = f"{o.seconds:.3g}{' (limit)' if o.stopped else ''}"
        return f"| {self.cell.name} | {seconds} | {o.processor:.3g} | {o.objective:.7g} | {o.gap:.2g} | {o.atoms} | {o.megabytes:.0f} | {o.forecast:.0f} | {pot} | {', '.join(self.faults())} |"


HEAD = "| cell | seconds | processor | objective | gap | atoms | MB | forecast | POT's seconds | against POT | faults |\n| --- |" + " --: |" * 9 + " --- |"


def plot(rows: list[Row], path: pathlib.Path) -> None:
    colours = dict(zip(DIMENSIONS, ["#0072b2", "#009e73", "#e69f00", "#d55e00", "#7b3294"]))
    markers = {"w2": "o", "w1": "^"}
    figure = Figure(figsize=(13, 4.6), layout="constrained")
    times, objectives, memory = figure.subplots(1, 3)
    for row in rows:
        style = {"color": colours[row.cell.dimension], "marker": markers[row.cell.cost], "alpha": 0.8}
        times.plot(row.cell.inputs * row.cell.atoms, row.ours.seconds, **style)
        memory.plot(row.ours.forecast, max(1, row.ours.megabytes), **style)
        if row.pot:
            objectives.plot(row.ours.seconds / row.pot.seconds, 100 * row.above_pot(), **style)
    guide = {"color": "#777777", "linewidth": 0.8, "zorder": 0}
    times.axhline(LIMIT, **guide)
    times.set(title="From upload to result (the line is the limit)", xscale="log", yscale="log", xlabel="inputs × atoms", ylabel="seconds")
    objectives.axhline(0, **guide)
    objectives.axvline(1, **guide)
    objectives.set(title="Beside POT's free support (lower is better)", xscale="log", xlabel="our time / POT's", ylabel="objective against POT's, %")
    ends = np.array([min(row.ours.forecast for row in rows), max(row.ours.forecast for row in rows)])
    memory.plot(ends, 1.5 * ends, **guide)
    memory.set(title="Memory (the line is 1.5 × the forecast)", xscale="log", yscale="log", xlabel="forecast, MB", ylabel="peak above an idle server, MB")
    for axes in (times, objectives, memory):
        axes.spines[["top", "right"]].set_visible(False)
    keys = [Line2D([], [], linestyle="", marker="s", color=colour, label=f"{dimension}-D") for dimension, colour in colours.items()]
    keys += [Line2D([], [], linestyle="", marker=marker, color="#555555", label=cost) for cost, marker in markers.items()]
    memory.legend(handles=keys, frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the barycenter program; a new build runs our side again")
    parser.add_argument("--cells", type=re.compile, default="", help="only those whose names match this expression")
    parser.add_argument("--shift", type=int, default=0, help="deal the variants differently")
    parser.add_argument("--again", action="store_true", help="run our side again, though the build is the same")
    parser.add_argument("--out", type=pathlib.Path, default=pathlib.Path(__file__).parent / "results")
    arguments = parser.parse_args()
    build = hashlib.sha256(pathlib.Path(arguments.binary).read_bytes()).hexdigest()[:12]
    rows = []
    for cell in filter(lambda cell: arguments.cells.search(cell.name), design(arguments.shift)):
        ours, theirs = (arguments.out / "sweep" / folder / f"{cell.name}.json" for folder in (build, "pot"))
        if arguments.again:
            ours.unlink(missing_ok=True)
        fits = cell.atoms**2 <= MOST_PAIRS and cell.inputs * cell.atoms**2 <= MOST_PAIRS_IN_ALL
        rows.append(Row(cell, kept(ours, Ours, lambda: run_ours(arguments.binary, cell)), kept(theirs, Theirs, lambda: run_pot(cell)) if fits else None))
        print(rows[-1].line(), file=sys.stderr)
    (arguments.out / "sweep.md").write_text("\n".join([HEAD] + [row.line() for row in rows]) + "\n")
    plot([row for row in rows if not row.ours.error], arguments.out / "sweep.png")
    faulty = [row.line() for row in rows if row.faults()]
    print("\n".join([f"{len(faulty)} of {len(rows)} cells have a fault."] + (["", HEAD] + faulty if faulty else [])))
    sys.exit(1 if faulty else 0)


if __name__ == "__main__":
    main()
