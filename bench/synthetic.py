"""The inputs that the benchmark draws itself, as the files that a user would upload."""

import io
import pathlib
from collections.abc import Callable

import numpy as np
from PIL import Image

from measures import Array
from server import File

Random = np.random.Generator


def sample(random: Random, atoms: int, dimension: int) -> Array:
    """Draws from a normal distribution with a random mean and covariance."""
    points = random.normal(size=(atoms, dimension))
    return points @ (np.eye(dimension) + 0.15 * random.normal(size=(dimension, dimension))) + 0.5 * random.normal(size=dimension)


def two_lumps(random: Random, atoms: int) -> Array:
    points = random.normal(size=(atoms, 2)) @ (np.eye(2) + 0.3 * random.normal(size=(2, 2)))
    points[: atoms // 3] += 2 * random.normal(size=2)
    return points - points.mean(0)


def surface(random: Random, mesh: pathlib.Path, atoms: int) -> Array:
    rows = [line.split() for line in mesh.read_text().splitlines()]
    vertices = np.array([row[1:4] for row in rows if row[:1] == ["v"]], float)
    faces = vertices[[[int(corner.split("/")[0]) - 1 for corner in row[1:4]] for row in rows if row[:1] == ["f"]]]
    areas = np.linalg.norm(np.cross(faces[:, 1] - faces[:, 0], faces[:, 2] - faces[:, 0]), axis=1)
    points = np.einsum("ij,ijk->ik", random.dirichlet([1, 1, 1], atoms), faces[random.choice(len(faces), atoms, p=areas / areas.sum())])
    points -= points.mean(0)
    return points / np.sqrt((points**2).sum(1).mean())


def histogram(random: Random) -> Array:
    bins = np.arange(200.0)
    return np.c_[bins, np.exp(-0.5 * ((bins - random.uniform(60, 140)) / random.uniform(8, 20)) ** 2) + 1e-4]


def arrays(clouds: list[Array]) -> list[File]:
    def npy(points: Array) -> bytes:
        data = io.BytesIO()
        np.save(data, points)
        return data.getvalue()

    return [(f"{i:04}.npy", npy(points)) for i, points in enumerate(clouds)]


def tables(clouds: list[Array], header: str) -> list[File]:
    def csv(points: Array) -> bytes:
        data = io.BytesIO()
        np.savetxt(data, points, delimiter=",", header=header, comments="")
        return data.getvalue()

    return [(f"{i:04}.csv", csv(points)) for i, points in enumerate(clouds)]


def enlarged(pictures: list[pathlib.Path], side: int) -> list[File]:
    def png(path: pathlib.Path) -> bytes:
        data = io.BytesIO()
        Image.open(path).convert("L").resize((side, side), Image.BICUBIC).save(data, "PNG")
        return data.getvalue()

    return [(path.name, png(path)) for path in pictures]


# Each has the random stream of its place here, so new ones go last. The argument is the files that it is drawn from, if any.
CLOUDS: dict[str, Callable[[Random, list[pathlib.Path]], list[File]]] = {
    "line-samples": lambda random, _: arrays([random.gamma(2 + i, 1, (10_000, 1)) for i in range(10)]),
    "line-pair": lambda random, _: arrays([random.gamma(2 + 2 * i, 1, (150_000, 1)) for i in range(2)]),
    "line-histograms": lambda random, _: tables([histogram(random) for _ in range(500)], "x,mass"),
    "plane": lambda random, _: arrays([two_lumps(random, 200_000) for _ in range(5)]),
    "surfaces": lambda random, meshes: arrays([surface(random, mesh, 100_000) for mesh in meshes]),
    "ten-d": lambda random, _: arrays([sample(random, 1000, 10) for _ in range(10)]),
    "ragged": lambda random, _: arrays([sample(random, random.integers(150, 400), 10) for _ in range(10)]),
    "embeddings": lambda random, _: tables([sample(random, 30, 300) for _ in range(50)], ",".join(f"e{axis}" for axis in range(300))),
    "cells": lambda random, _: arrays([sample(random, 20_000, 8) for _ in range(10)]),
    "windows": lambda random, _: arrays([(1 + i % 4) * random.standard_t(5, (50, 1)) for i in range(2000)]),
}


def draw(name: str, sources: list[pathlib.Path]) -> list[File]:
    return CLOUDS[name](np.random.default_rng([0, list(CLOUDS).index(name)]), sources)
