"""Runs Barycenter and its peers on the same inputs, in turn, and writes a table for each part of the benchmark."""

import argparse
import math
import pathlib
import statistics
import sys
from collections.abc import Callable

import clustering
import costs
import datasets
import defaults
import full_size
import peers
import report
from measures import Measure, score, transport
from report import Row, Target
from server import CORES, peak_megabytes, serve

# A peer's process takes less than this to start.
STARTUP_SECONDS = 3


def require(holds: bool, fault: str) -> None:
    if not holds:
        raise SystemExit(f"wrong answer: {fault}")


class Bench:
    def __init__(self, binary: str, files: datasets.Datasets, repeats: int) -> None:
        self.binary, self.files, self.repeats = binary, files, repeats
        self.rows: list[Row] = []
        # Peers get each data set as the server read it, with the side of its images.
        self.read: dict[str, tuple[list[Measure], int]] = {}

    def add(self, row: Row) -> Row:
        print(f"{row.dataset}, {row.solver}: {row.seconds:.3g} s", file=sys.stderr)
        self.rows.append(row)
        same = [other for other in self.rows if other.dataset == row.dataset]
        require(max(r.lower_bound for r in same) <= min(r.objective for r in same), f"a bound on {row.dataset} is above an objective")
        return row

    def ours(self, dataset: str, name: str, options: str) -> Row:
        """Each repeat has a new server, so nothing is left from the one before."""
        jobs, megabytes = [], []
        for _ in range(self.repeats):
            with serve(self.binary, CORES) as server:
                jobs.append(job := server.solve(self.files[dataset], options))
                megabytes.append(peak_megabytes(server.process.pid))
                if len(jobs) == 1:
                    inputs, _ = self.read[dataset] = server.inputs(job), job.side
                    exact = score(server.measure(job.path + "/barycenter.json"), inputs) if job.statuses else transport(*inputs)
            require(math.isclose(job.objective, exact, rel_tol=1e-9), f"{dataset}, {name} claims {job.objective} but costs {exact}")
            require(set(job.statuses) <= {"optimal"}, f"{dataset}, {name} ended {job.statuses}")
        row = Row(dataset, name, statistics.median(job.seconds for job in jobs), max(megabytes), exact, job.lower_bound if job.statuses else 0, ours=True)
        if row.seconds > 1 / CORES:
            row.one_core_seconds = statistics.median(self.on_one_core(dataset, options, job.objective) for _ in range(self.repeats))
        return self.add(row)

    def on_one_core(self, dataset: str, options: str, objective: float) -> float:
        with serve(self.binary, 1) as server:
            job = server.solve(self.files[dataset], options)
        require(job.objective == objective, f"{dataset} gives {job.objective} on one core, and {objective} on two")
        return job.seconds

    def peer(self, dataset: str, name: str, peer: peers.Peer, thread_counts: tuple[int, ...] = (1, CORES)) -> Row:
        """Tries each number of threads, and repeats the faster."""
        inputs, side = self.read[dataset]
        threads, trials = thread_counts[0], [peers.run(peer, inputs, side, thread_counts[0])]
        for other in thread_counts[1:]:
            trial = peers.run(peer, inputs, side, other, trials[0].seconds + STARTUP_SECONDS)
            if trial and trial.seconds < trials[0].seconds:
                threads, trials = other, [trial]
        trials += [peers.run(peer, inputs, side, threads) for _ in range(self.repeats - 1)]
        answer = trials[0].answer
        objective = score(answer, inputs) if isinstance(answer, Measure) else answer
        return self.add(Row(dataset, name, statistics.median(t.seconds for t in trials), max(t.megabytes for t in trials), objective))


def faster(work: str, ours: Row, peer: Row, factor: float, lower: bool = False) -> Target:
    ratio, below = peer.seconds / ours.seconds, ours.objective < peer.objective
    goal = f"{factor:g}× as fast as {peer.solver}" + (f" on the {peer.dataset}" if peer.dataset != ours.dataset else "")
    if lower:
        return Target(work, goal + ", and lower", f"{ratio:.3g}×, {'lower' if below else 'not lower'}", ratio >= factor and below)
    return Target(work, goal, f"{ratio:.3g}×", ratio >= factor)


def same_problem(work: str, ours: Row, peer: Row, factor: float, tolerance: float) -> Target:
    require(math.isclose(ours.objective, peer.objective, rel_tol=tolerance), f"{work}: {ours.objective} against {peer.objective}")
    return faster(work, ours, peer, factor)


def measure_targets(b: Bench) -> list[Target]:
    subsets, multisets = "method=subset-enumeration", "method=multiset-enumeration"
    first = b.ours("ellipses", "t=1", f"{subsets} t=1 tolerance=1e-6")
    highs = b.peer("ellipses", "HiGHS, t=1", peers.highs, (CORES,))
    targets = [
        same_problem("ellipses, t=1", first, highs, 200, 1e-6),
        faster("ellipses, t=2", b.ours("ellipses", "t=2", f"{subsets} t=2 tolerance=1e-6"), highs, 50),
        faster("ellipses, exact", b.ours("ellipses", "exact", "method=exact tolerance=1e-5"), highs, 20),
        faster("ellipses, t=2 refined", b.ours("ellipses", "t=2 refined", f"{subsets} t=2 refine=true"),
               b.peer("ellipses", "POT free support", peers.free_support), 4, lower=True),
        same_problem("ten digits, t=1", b.ours("ten digits", "t=1", f"{multisets} t=1 tolerance=1e-6"),
                     b.peer("ten digits", "HiGHS, t=1", peers.highs, (CORES,)), 60, 1e-6),
        faster("50 eights, t=1", b.ours("50 eights", "t=1", f"{multisets} t=1"),
               b.peer("50 eights", "POT convolution", peers.convolution), 1, lower=True),
        faster("50 eights, t=2", b.ours("50 eights", "t=2", f"{multisets} t=2"), highs, 30),
        faster("50 eights, t=2 refined", b.ours("50 eights", "t=2 refined", f"{multisets} t=2 refine=true"),
               b.peer("50 eights", "POT free support", peers.free_support), 10, lower=True),
        faster("photos, t=1 and hybrid", b.ours("photos", "t=1 and hybrid", "method=hybrid image_mode=color"), highs, 3),
        same_problem("transport between two photos", b.ours("two photos", "transport", "kind=distances image_mode=color"),
                     b.peer("two photos", "POT emd2", peers.emd2), 5, 1e-9),
    ]
    few, many = (b.ours(dataset, "t=1", f"{multisets} t=1") for dataset in ("few eights", "ten times the eights"))
    time, memory = many.seconds / few.seconds, many.megabytes / few.megabytes
    targets.append(Target("ten times the eights", "at most 12× the time, 10× the memory", f"{time:.3g}×, {memory:.3g}×", time <= 12 and memory <= 10))
    for row in b.rows:
        if row.one_core_seconds and row.one_core_seconds > 1:
            gain = row.one_core_seconds / row.seconds
            targets.append(Target(f"{row.dataset}, {row.solver}", "1.7× as fast as on one core", f"{gain:.3g}×", gain >= 1.7))
    least = b.ours("two points", "auto", "")
    return targets + [Target("two one-point measures", "20 ms", f"{1000 * least.seconds:.1f} ms", least.seconds <= 0.02)]


def beside_peers(arguments: argparse.Namespace) -> str:
    with serve(arguments.binary, CORES) as server:
        files = datasets.from_folder(arguments.data) if arguments.data else datasets.from_demos(server)
    bench = Bench(arguments.binary, files, arguments.repeats)
    targets = measure_targets(bench)
    report.plot(bench.rows, ["ellipses", "50 eights"], arguments.out / "objective-time.png")
    return report.table(bench.rows) + "\n" + report.target_table(targets)


PARTS: dict[str, Callable[[argparse.Namespace], str]] = {
    "peers": beside_peers,
    "defaults": lambda a: defaults.table(a.binary, a.data, a.repeats, a.cases),
    "clustering": lambda a: report.target_table(clustering.measure_targets(a.binary, a.repeats)),
    "costs": lambda a: costs.table(a.binary, a.data, a.repeats),
    "full-size": lambda a: full_size.measure(a.binary, a.data, a.repeats, a.cases),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the barycenter program")
    parser.add_argument("--data", type=pathlib.Path, help="the folder of inputs; without it, the demos' data")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--cases", nargs="+", choices=[case.name for case in defaults.CASES + full_size.CASES], default=[], help="of defaults and full-size, only these")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--out", type=pathlib.Path, default=pathlib.Path(__file__).parent / "results")
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    for part in arguments.parts:
        table = PARTS[part](arguments)
        (arguments.out / f"{part}.md").write_text(table)
        print(table)


if __name__ == "__main__":
    main()
