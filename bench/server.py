"""Runs `barycenter serve` on loopback, and uses it as a client would."""

import contextlib
import http.client
import json
import os
import pathlib
import socket
import subprocess
import tempfile
import time
import uuid
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from measures import Measure

File = tuple[str, bytes]
CORES = 2


@dataclass
class Job:
    """What the benchmark reads of a finished job."""

    path: str
    seconds: float
    inputs: int
    side: int
    objective: float
    lower_bound: float
    statuses: list[str]
    atoms: int
    reply: bytes

    @property
    def gap(self) -> float:
        return max(0, self.objective - self.lower_bound) / self.objective if self.objective else 0


class Refused(SystemExit):
    """The server refused a request, or a job failed."""


class Server:
    def __init__(self, process: subprocess.Popen[bytes], port: int) -> None:
        self.process = process
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=900)

    def call(self, path: str, body: bytes | None = None, content_type: str = "application/json") -> bytes:
        self.connection.request("GET" if body is None else "POST", path, body, {"Content-Type": content_type})
        response = self.connection.getresponse()
        reply = response.read()
        if response.status >= 300:
            raise Refused(f"{path}: {response.status} {reply.decode()}")
        return reply

    def forecast_megabytes(self, files: list[File], options: str) -> float:
        return json.loads(self.call("/api/v1/estimates", *form(files, options)))["memory_bytes"] / 1e6

    def solve(self, files: list[File], options: str, route: str = "/api/v1/jobs") -> Job:
        """Times a job from the start of its upload to its result."""
        body = form(files, options)
        started = time.perf_counter()
        path = "/api/v1/jobs/" + json.loads(self.call(route, *body))["id"]
        while (job := json.loads(reply := self.call(path + "?wait=60")))["status"] in ("queued", "running"):
            pass
        seconds = time.perf_counter() - started
        if job["status"] != "succeeded":
            raise Refused(f"a job with {options} ended {job['status']}: {job['error']}")
        objective, lower_bound = job["objective"], job["lower_bound"]
        if job["kind"] == "distances":
            objective, lower_bound = job["matrix"][0][1], job.get("matrix_bound", job["matrix"])[0][1]
        if job["kind"] == "interpolation":
            widest = max(job["runs"], key=lambda run: run["gap"])
            objective, lower_bound = widest["objective"], widest["lower_bound"]
        return Job(
            path=path,
            seconds=seconds,
            inputs=len(job["inputs"]),
            side=(job["inputs"][0].get("canvas") or {}).get("width", 0),
            objective=objective,
            lower_bound=lower_bound,
            statuses=[run["status"] for run in job["runs"] if run["method"] != "refine"],
            atoms=0 if job["best"] is None else job["runs"][job["best"]]["atoms"],
            reply=reply,
        )

    def measure(self, path: str) -> Measure:
        reply = json.loads(self.call(path))
        return Measure(np.array(reply["points"], float), np.array(reply["masses"], float))

    def inputs(self, job: Job) -> list[Measure]:
        return [self.measure(f"{job.path}/inputs/{i}.json") for i in range(job.inputs)]


def form(files: list[File], options: str) -> tuple[bytes, str]:
    """Returns a multipart body and its type. Options are `name=value` words. A file named cost_matrix is that field."""
    boundary = uuid.uuid4().hex
    parts = [(f'name="{name if name == "cost_matrix" else "files"}"; filename="{name}"', data) for name, data in files]
    parts += [(f'name="{name}"', value.encode()) for name, value in (word.split("=") for word in options.split())]
    body = b"".join(f"--{boundary}\r\nContent-Disposition: form-data; {head}\r\n\r\n".encode() + data + b"\r\n" for head, data in parts)
    return body + f"--{boundary}--\r\n".encode(), f"multipart/form-data; boundary={boundary}"


def peak_megabytes(pid: int) -> float:
    status = pathlib.Path(f"/proc/{pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def processor_seconds(pid: int) -> float:
    user, system = pathlib.Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


@contextlib.contextmanager
def serve(binary: str, cores: int) -> Iterator[Server]:
    """Starts a server with an empty database, confined to the given number of cores."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    settings = {name: value for name, value in os.environ.items() if not name.startswith("BARYCENTER_")}
    with tempfile.TemporaryDirectory() as data:
        command = [binary, "serve", "--addr", f"127.0.0.1:{port}", "--data", data]
        process = subprocess.Popen(command, env=settings, stderr=subprocess.DEVNULL, preexec_fn=lambda: os.sched_setaffinity(0, allowed))
        try:
            yield wait_until_up(process, port)
        finally:
            process.terminate()
            process.wait()


def wait_until_up(process: subprocess.Popen[bytes], port: int) -> Server:
    for _ in range(500):
        server = Server(process, port)
        with contextlib.suppress(ConnectionRefusedError):
            server.call("/healthz")
            return server
        time.sleep(0.02)
    raise SystemExit("the server did not start")
