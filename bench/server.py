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


class Server:
    def __init__(self, process: subprocess.Popen[bytes], port: int) -> None:
        self.process = process
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=900)

    def call(self, path: str, body: bytes | None = None, content_type: str = "application/json") -> bytes:
        self.connection.request("GET" if body is None else "POST", path, body, {"Content-Type": content_type})
        response = self.connection.getresponse()
        reply = response.read()
        if response.status >= 300:
            raise SystemExit(f"{path}: {response.status} {reply.decode()}")
        return reply

    def solve(self, files: list[File], options: str, route: str = "/api/v1/jobs") -> Job:
        """Times a job from the start of its upload to its result. Options are `name=value` words."""
        boundary = uuid.uuid4().hex
        parts = [(f'name="files"; filename="{name}"', data) for name, data in files]
        parts += [(f'name="{name}"', value.encode()) for name, value in (word.split("=") for word in options.split())]
        body = b"".join(f"--{boundary}\r\nContent-Disposition: form-data; {head}\r\n\r\n".encode() + data + b"\r\n" for head, data in parts)
        started = time.perf_counter()
        accepted = self.call(route, body + f"--{boundary}--\r\n".encode(), f"multipart/form-data; boundary={boundary}")
        path = "/api/v1/jobs/" + json.loads(accepted)["id"]
        while (job := json.loads(self.call(path + "?wait=60")))["status"] in ("queued", "running"):
            pass
        seconds = time.perf_counter() - started
        if job["status"] != "succeeded":
            raise SystemExit(f"a job with {options} ended {job['status']}: {job['error']}")
        return Job(
            path=path,
            seconds=seconds,
            inputs=len(job["inputs"]),
            side=(job["inputs"][0].get("canvas") or {}).get("width", 0),
            objective=job["matrix"][0][1] if job["kind"] == "distances" else job["objective"],
            lower_bound=job["lower_bound"],
            statuses=[run["status"] for run in job["runs"] if run["method"] != "refine"],
        )

    def measure(self, path: str) -> Measure:
        reply = json.loads(self.call(path))
        return Measure(np.array(reply["points"], float), np.array(reply["masses"], float))

    def inputs(self, job: Job) -> list[Measure]:
        return [self.measure(f"{job.path}/inputs/{i}.json") for i in range(job.inputs)]


def peak_megabytes(pid: int) -> float:
    status = pathlib.Path(f"/proc/{pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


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
