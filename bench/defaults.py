"""What a user gets who uploads files and names no method: each case's answer, time and memory, against its target."""

import math
import pathlib
import statistics
import sys
from collections.abc import Callable
from dataclasses import dataclass

import report
import synthetic
from report import Target
from server import CORES, File, Job, peak_megabytes, serve


@dataclass
class Case:
    name: str
    seconds: float
    megabytes: float = math.inf
    options: str = ""
    # The answer may cost at most `objective`, must be proven within `gap`, and must have at least `atoms`.
    objective: float = math.inf
    gap: float = math.inf
    atoms: int = 0
    # Unless empty, every run must end so.
    status: str = ""
    # The optimum is known to lie in this range, so the job's own must overlap it.
    optimum: tuple[float, float] = (0, math.inf)
    # The pattern of its files in the folder of data, and what to make of them. Without one, it is drawn by its name.
    pattern: str = ""
    make: Callable[[list[pathlib.Path]], list[File]] = lambda paths: [(path.name, path.read_bytes()) for path in paths]

    def files(self, data: pathlib.Path | None) -> list[File]:
        if not self.pattern:
            return synthetic.draw(self.name, [])
        paths = sorted(data.glob(self.pattern)) if data else []
        return self.make(paths) if paths else []

    def goal(self) -> str:
        parts = [(self.objective, f"objective {self.objective:g}"), (self.gap, f"gap {self.gap:g}"), (self.atoms or math.inf, f"{self.atoms:,} atoms"),
                 (self.seconds, f"{self.seconds:g} s"), (self.megabytes, f"{self.megabytes:g} MB")]
        return ", ".join(([self.status] if self.status else []) + [text for limit, text in parts if limit < math.inf])


@dataclass
class Measured:
    case: Case
    job: Job
    seconds: float
    megabytes: float

    def target(self) -> Target:
        case, job = self.case, self.job
        low, high = case.optimum
        if job.objective < low or job.lower_bound > high:
            raise SystemExit(f"wrong answer: {case.name} gives {job.lower_bound} to {job.objective}, and its optimum is {low} to {high}")
        good = job.objective <= case.objective and job.gap <= case.gap and job.atoms >= case.atoms and (not case.status or set(job.statuses) == {case.status})
        atoms = f", {job.atoms:,} atoms" if case.atoms else ""
        measured = f"objective {job.objective:.6g}, gap {job.gap:.2g}{atoms}, {self.seconds:.3g} s, {self.megabytes:.0f} MB"
        return Target(case.name, case.goal(), measured, good and self.seconds <= case.seconds and self.megabytes <= case.megabytes)


def about(value: float) -> tuple[float, float]:
    """Returns the range of a value that is known to ten digits."""
    return value * (1 - 1e-9), value * (1 + 1e-9)


CASES = [
    Case("spectra", 0.4, 200, "mass_column=1", gap=1e-9, optimum=about(4.749915023), pattern="spectra/*.csv"),
    Case("line-samples", 0.4, 200, gap=1e-9, optimum=about(8.641317077)),
    Case("line-histograms", 1.5, 400, gap=1e-6, optimum=about(488.0087902)),
    Case("line-pair", 0.3, options="kind=distances", gap=0, optimum=about(4.321085492)),
    Case("embeddings", 1, 200, objective=2294),
    Case("ten-d", 8, 400, objective=6.55),
    Case("lotka-volterra", 5, 400, objective=0.0716, pattern="posteriors/lotka-volterra/*.csv"),
    Case("ragged", 5, objective=6.02),
    Case("cells", 30, 800, objective=3.75, atoms=20_000),
    Case("photos", 4, objective=0.0019103, pattern="signs/train/1/*.png"),
]


def measure(cases: list[Case], binary: str, data: pathlib.Path | None, repeats: int, names: list[str]) -> dict[str, Measured]:
    """Runs the named cases, or all. It leaves out those whose files are not in the folder of data."""
    measured = {}
    for case in cases:
        files = case.files(data) if case.name in names or not names else []
        jobs, megabytes = [], []
        for _ in range(repeats if files else 0):
            with serve(binary, CORES) as server:
                jobs.append(server.solve(files, case.options))
                megabytes.append(peak_megabytes(server.process.pid))
        if jobs:
            measured[case.name] = Measured(case, jobs[0], statistics.median(job.seconds for job in jobs), max(megabytes))
            print(f"{case.name}: {measured[case.name].target().measured}", file=sys.stderr)
    return measured


def table(binary: str, data: pathlib.Path | None, repeats: int, names: list[str]) -> str:
    return report.target_table([each.target() for each in measure(CASES, binary, data, repeats, names).values()])
