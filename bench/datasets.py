"""The benchmark's inputs, as the files that a user would upload."""

import functools
import io
import pathlib

import numpy as np
from PIL import Image

from measures import Measure, picture
from server import File, Server

Datasets = dict[str, list[File]]
POINTS = [("a.csv", b"x,y\n0,0\n"), ("b.csv", b"x,y\n2,4\n")]


def from_folder(folder: pathlib.Path) -> Datasets:
    def images(name: str) -> list[File]:
        paths = sorted((folder / name).glob("*.png"))
        if not paths:
            raise SystemExit(f"there are no PNG files in {folder / name}; docs/performance.md lists what DATA must hold")
        return [(path.name, path.read_bytes()) for path in paths]

    def stack(count: int) -> list[File]:
        data = io.BytesIO()
        np.save(data, np.load(folder / "mnist/eights-500.npy")[:count])
        return [("eights.npy", data.getvalue())]

    return collect(images("ellipses"), images("mnist/3"), images("mnist/8"), images("signs/train/1"), stack(50), stack(500))


def demo_images(server: Server, demo: str, parameters: str) -> list[File]:
    job = server.solve([], f"{parameters} time_limit=0.01", f"/api/v1/demos/{demo}")
    return [(f"{i}.png", png(measure, job.side)) for i, measure in enumerate(server.inputs(job))]


def from_demos(server: Server) -> Datasets:
    images = functools.partial(demo_images, server)
    eights = images("mnist", "digit=8 count=300")
    return collect(images("ellipses", ""), images("mnist", "digit=3 count=50"), eights[:50], images("color", "side=64 color_weight=1"), eights[:30], eights)


def collect(ellipses: list[File], threes: list[File], eights: list[File], photos: list[File], few: list[File], many: list[File]) -> Datasets:
    return {
        "ellipses": ellipses,
        "ten digits": threes[:10],
        "50 eights": eights,
        "photos": photos,
        "two photos": photos[:2],
        "few eights": few,
        "ten times the eights": many,
        "two points": POINTS,
    }


def png(measure: Measure, side: int) -> bytes:
    if measure.points.shape[1] == 2:
        pixels = picture(measure, side) / measure.masses.max()
    else:
        pixels = np.dstack([picture(Measure(measure.points[:, :2], channel), side) for channel in measure.points[:, 2:].T])
    data = io.BytesIO()
    Image.fromarray(np.round(255 * pixels).astype(np.uint8)).save(data, "PNG")
    return data.getvalue()
