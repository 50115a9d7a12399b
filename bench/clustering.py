"""Wasserstein k-means: ours, and the same loop written on POT."""

import json
import math
import statistics
import time
from collections import Counter

import numpy as np
import ot

import datasets
import synthetic
from measures import Measure, transport
from report import Target
from server import CORES, File, Job, Server, peak_megabytes, serve


def on_pot(inputs: list[Measure], seeds: list[int]) -> float:
    """Alternates from the given inputs until none moves, each barycenter warm from its last, and returns the objective."""
    centres, before = [inputs[seed] for seed in seeds], np.full(len(inputs), -1)
    while True:
        costs = np.array([[transport(centre, measure) for centre in centres] for measure in inputs])
        clusters = costs.argmin(1)
        if (clusters == before).all():
            return float(costs.min(1).mean())
        for cluster, centre in enumerate(centres):
            members = [inputs[i] for i in np.flatnonzero(clusters == cluster)]
            if members and ((clusters == cluster) != (before == cluster)).any():
                points = ot.lp.free_support_barycenter([m.points for m in members], [m.masses for m in members], centre.points, centre.masses)
                centres[cluster] = Measure(points, centre.masses)
        before = clusters


def check(server: Server, job: Job) -> None:
    """Scores about 50 of the inputs against every barycenter."""
    reply = json.loads(job.reply)
    centres = [server.measure(f"{job.path}/barycenter.json?run={run}") for run in range(len(reply["runs"]))]
    claimed = {i: cost for run in reply["runs"] for i, cost in zip(run["members"], run["distances"])}
    if not math.isclose(statistics.mean(claimed.values()), job.objective, rel_tol=1e-9):
        raise SystemExit(f"wrong answer: a clustering's objective {job.objective} is not the mean of its costs")
    for i in range(0, job.inputs, 1 + job.inputs // 50):
        measure = server.measure(f"{job.path}/inputs/{i}.json")
        costs = [transport(centre, measure) for centre in centres]
        if not all(math.isclose(claimed[i], cost, rel_tol=1e-9) for cost in (costs[reply["assignments"][i]], min(costs))):
            raise SystemExit(f"wrong answer: input {i} is said to cost {claimed[i]}, and its costs are {costs}")


def purity(job: Job, labels: list[str]) -> float:
    """Returns the share of the inputs that have their cluster's commonest label."""
    runs = json.loads(job.reply)["runs"]
    return sum(max(Counter(labels[i] for i in run["members"]).values()) for run in runs) / len(labels)


def cluster(binary: str, files: list[File], clusters: int, repeats: int) -> tuple[Job, float, list[Measure]]:
    """Returns a job with the median time, the peak megabytes, and the inputs as they were read."""
    jobs, megabytes = [], []
    for repeat in range(repeats):
        with serve(binary, CORES) as server:
            jobs.append(server.solve(files, f"kind=clustering clusters={clusters}"))
            megabytes.append(peak_megabytes(server.process.pid))
            if repeat == 0:
                check(server, jobs[0])
                inputs = server.inputs(jobs[0])
    jobs[0].seconds = statistics.median(job.seconds for job in jobs)
    return jobs[0], max(megabytes), inputs


def digits(server: Server, kinds: int, each: int) -> tuple[list[File], list[str]]:
    images = [data for digit in range(kinds) for _, data in datasets.demo_images(server, "mnist", f"digit={digit} count={each}")]
    return [(f"{i:03}.png", data) for i, data in enumerate(images)], [str(i // each) for i in range(len(images))]


def measure_targets(binary: str, repeats: int) -> list[Target]:
    with serve(binary, CORES) as server:
        (few, _), (many, labels) = digits(server, 5, 20), digits(server, 10, 50)
    job, _, _ = cluster(binary, synthetic.draw("windows", []), 4, repeats)
    measured = f"{job.seconds:.3g} s; purity {purity(job, [str(i % 4) for i in range(job.inputs)]):.0%}"
    targets = [Target("2,000 samples on a line, 4 clusters", "2 s", measured, job.seconds <= 2)]

    job, megabytes, _ = cluster(binary, many, 10, repeats)
    measured = f"{job.seconds:.3g} s, {megabytes:.0f} MB; purity {purity(job, labels):.0%}"
    targets.append(Target("500 digits, 10 clusters", "30 s, 1000 MB", measured, job.seconds <= 30 and megabytes <= 1000))

    job, _, inputs = cluster(binary, few, 5, repeats)
    started = time.process_time()
    theirs = on_pot(inputs, [run["start"] for run in json.loads(job.reply)["runs"]])
    seconds = time.process_time() - started
    measured = f"{seconds / job.seconds:.3g}× ({job.seconds:.3g} s against {seconds:.3g} s); {job.objective:.5g} against {theirs:.5g}"
    return targets + [Target("100 digits, 5 clusters", "10× as fast as on POT, and no higher", measured, seconds >= 10 * job.seconds and job.objective <= theirs)]
