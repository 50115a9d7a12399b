"""The benchmark's table and plot."""

import pathlib
from dataclasses import dataclass

from matplotlib.figure import Figure


@dataclass
class Row:
    dataset: str
    solver: str
    seconds: float
    megabytes: float
    objective: float
    lower_bound: float = 0
    ours: bool = False
    one_core_seconds: float | None = None


@dataclass
class Target:
    work: str
    goal: str
    measured: str
    met: bool


def table(rows: list[Row]) -> str:
    lines = ["| inputs | solver | seconds | MB | objective | on one core |", "| --- | --- | --: | --: | --: | --: |"]
    for row in rows:
        one_core = f"{row.one_core_seconds:.3g} s" if row.one_core_seconds else ""
        solver = f"**{row.solver}**" if row.ours else row.solver
        lines.append(f"| {row.dataset} | {solver} | {row.seconds:.3g} | {row.megabytes:.0f} | {row.objective:.10g} | {one_core} |")
    return "\n".join(lines) + "\n"


def target_table(targets: list[Target]) -> str:
    lines = ["| work | target | measured | met |", "| --- | --- | --- | --- |"]
    lines += [f"| {t.work} | {t.goal} | {t.measured} | {'yes' if t.met else '**no**'} |" for t in targets]
    return "\n".join(lines) + "\n"


def plot(rows: list[Row], datasets: list[str], path: pathlib.Path) -> None:
    figure = Figure(figsize=(6 * len(datasets), 4.4), layout="constrained")
    for axes, dataset in zip(figure.subplots(1, len(datasets)), datasets):
        shown = [row for row in rows if row.dataset == dataset]
        for row in shown:
            style = {"marker": "o", "color": "#1b5e9b"} if row.ours else {"marker": "s", "color": "#b5541c", "markerfacecolor": "none"}
            axes.plot(row.seconds, row.objective, **style)
            axes.annotate(row.solver, (row.seconds, row.objective), (6, 4), textcoords="offset points", fontsize=9)
        times = [row.seconds for row in shown]
        axes.set(title=dataset, xscale="log", xlim=(min(times) / 2, max(times) * 20), xlabel="seconds", ylabel="objective (lower is better)")
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.margins(y=0.1)
        axes.spines[["top", "right"]].set_visible(False)
    figure.suptitle("Barycenter (dots) and its peers (squares)")
    figure.savefig(path, dpi=110)
