"""Saves small tables under json/ in every layout of pandas' to_json. The tests need only the files that it wrote."""

import shutil
from pathlib import Path

import pandas as pd

FOLDER = Path(__file__).parent / "json"


def write_layouts(name: str, table: pd.DataFrame | pd.Series, layouts: list[str]) -> None:
    for layout in layouts:
        if layout == "lines":
            table.to_json(FOLDER / f"{name}-lines.jsonl", orient="records", lines=True)
        else:
            table.to_json(FOLDER / f"{name}-{layout}.json", orient=layout)


if __name__ == "__main__":
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir()
    named = ["columns", "index", "records", "split", "table", "lines"]
    plain = pd.DataFrame({"east": [2.5, 4.5, -1], "north": [48, 45, 0.25]})
    write_layouts("plain", plain, [*named, "values"])
    rich = pd.DataFrame({"y": [1, 2, 3], "x": [0.5, 1.5, 2.5], "Mass": [1, 2, 1], "note": ["a/b", None, "é"]}, index=["p", "q", "r"])
    write_layouts("rich", rich, named)
    write_layouts("series", pd.Series([1.5, 2.25, 4]), ["index", "records", "split", "table"])
    write_layouts("counts", pd.Series([3, 7, 3, 3]).value_counts(), ["index", "split"])
    write_layouts("unnamed", pd.DataFrame(plain.to_numpy()), ["columns", "index"])
