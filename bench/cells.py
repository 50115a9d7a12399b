"""The sweep's inputs: sizes and dimensions crossed, with the other properties dealt over them in turn."""

from dataclasses import dataclass

import numpy as np

import synthetic
from measures import Array

# Inputs, and atoms in each.
SIZES = [(2, 5), (10, 5), (1000, 5), (4, 50), (100, 50), (10, 300), (2, 2000), (100, 1000), (1000, 1000), (5, 10_000), (2, 100_000), (10, 100_000)]
DIMENSIONS = [1, 2, 3, 10, 300]
# Past this, an upload is above the server's default limits.
MOST_COORDINATES = 30_000_000
# Their number is prime, so each dimension meets nearly all of them, and each size five.
VARIANTS = [
    ("equal", "near", "w2"), ("ragged", "far", "w2"), ("equal", "near", "w1"), ("ragged", "near", "w2"), ("equal", "identical", "w2"),
    ("ragged", "far", "w1"), ("equal", "far", "w2"), ("ragged", "near", "w1"), ("ragged", "near", "w2"), ("equal", "identical", "w1"),
    ("equal", "near", "w2"), ("equal", "far", "w1"), ("ragged", "far", "w2"),
]


@dataclass(frozen=True)
class Cell:
    inputs: int
    atoms: int
    dimension: int
    sizes: str
    layout: str
    cost: str

    @property
    def name(self) -> str:
        return f"{self.inputs}x{self.atoms}-{self.dimension}d-{self.sizes}-{self.layout}-{self.cost}"

    def clouds(self) -> list[Array]:
        """Ragged inputs have from a third of the atoms up. Far ones lie about 100 of their widths apart. Identical ones differ in their rows' order."""
        random = np.random.default_rng([self.inputs, self.atoms, self.dimension])
        if self.layout == "identical":
            points = synthetic.sample(random, self.atoms, self.dimension)
            return [random.permutation(points) for _ in range(self.inputs)]
        counts = np.full(self.inputs, self.atoms)
        if self.sizes == "ragged":
            counts[1:] = random.integers(max(2, self.atoms // 3), self.atoms, self.inputs - 1)
        clouds = [synthetic.sample(random, count, self.dimension) for count in counts]
        return [points + (100 * random.normal(size=self.dimension) if self.layout == "far" else 0) for points in clouds]


def design(shift: int) -> list[Cell]:
    """Each shift, from 0 to 12, gives every shape another variant."""
    shapes = [(inputs, atoms, dimension) for inputs, atoms in SIZES for dimension in DIMENSIONS]
    cells = [Cell(*shape, *VARIANTS[(place + shift) % len(VARIANTS)]) for place, shape in enumerate(shapes)]
    return [cell for cell in cells if cell.inputs * cell.atoms * cell.dimension <= MOST_COORDINATES]
