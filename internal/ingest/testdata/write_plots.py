"""Writes plots/ with matplotlib: one bump, at 0.3 of the array's width and 0.6 of its height."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

FOLDER = Path(__file__).parent / "plots"


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    y, x = np.mgrid[:40, :40] + 0.5
    bump = np.exp(-((x - 12) ** 2 + (y - 24) ** 2) / 20)
    for name in ["gray", "jet", "magma"]:
        plt.imsave(FOLDER / f"bare-{name}.png", bump, cmap=name)
    for name, colors in [("axes-viridis.png", "viridis"), ("axes-plasma.jpg", "plasma"), ("axes-gray.png", "gray")]:
        figure = plt.figure(figsize=(4, 4), dpi=50)
        figure.add_axes((0.1, 0.1, 0.8, 0.8)).imshow(bump, cmap=colors)
        figure.savefig(FOLDER / name)


main()
