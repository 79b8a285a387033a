"""Fits the weights of `difficulty` to how often players gave up, and tests the fit on collections that it has not seen.

    python benches/difficulty.py PLAYS.csv

The table has the columns collection, board, played and solved. `sokobeta` must be on PATH, or named by SOKOBETA.
"""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]

# The penalty on the squares of the weights, for features that are scaled to a variance of 1.
RIDGE = 3.0
EXTRA_PUSHES = 3
MOST_WALKING = 6


def rate(table: Path, *flags: str) -> list[dict[str, Any]]:
    command = [os.environ.get("SOKOBETA", "sokobeta"), "rate", str(table), "--human", "--format", "json", *flags]
    return list(map(json.loads, subprocess.run(command, capture_output=True, check=True).stdout.splitlines()))


def stretches(solution: str) -> int:
    """How often a solution begins to push a box other than the last one."""
    player, last_pushed, count = 0j, None, 0
    for letter in solution:
        step = {"l": -1, "r": 1, "u": -1j, "d": 1j}[letter.lower()]
        player += step
        if letter.isupper():
            count += last_pushed != player
            last_pushed = player + step
    return count


def walking(moves: int, pushes: int, box_changes: int) -> float:
    return min(moves / (pushes + EXTRA_PUSHES), 1 + box_changes / 2, MOST_WALKING)


def fit(features: Numbers, target: Numbers) -> Numbers:
    """The constant, and then the weights."""
    mean, spread = features.mean(0), features.std(0)
    scaled = (features - mean) / spread
    weights = np.linalg.solve(scaled.T @ scaled + RIDGE * np.eye(len(mean)), scaled.T @ target) / spread
    return np.array([target.mean() - mean @ weights, *weights])


def spearman(one: Numbers, other: Numbers) -> float:
    def ranks(values: Numbers) -> Any:
        return sum(np.searchsorted(np.sort(values), values, side) for side in ("left", "right"))

    return float(np.corrcoef(ranks(one), ranks(other))[0, 1])


def main(table: Path) -> None:
    with table.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    collections = np.array([row["collection"] for row in rows])
    played, solved = (np.array([float(row[name]) for row in rows]) for name in ("played", "solved"))
    log_odds = np.log((played - solved + 0.5) / (solved + 0.5))
    # With one expansion, every level gets the estimate.
    exact, estimated = rate(table), rate(table, "--expansions", "1")

    def of_states(level: dict[str, Any]) -> list[float]:
        changes = level["box_changes"]
        return [
            level["detour"],
            changes,
            walking(level["optimal_moves"], level["optimal_pushes"], changes),
            level["risk"],
        ]

    def of_solution(level: dict[str, Any], known: dict[str, Any]) -> list[float]:
        detour = known["detour"] + level["pushes"] - known["optimal_pushes"]
        changes = stretches(level["solution"])
        return [detour, changes, walking(level["moves"], level["pushes"], changes)]

    for name, levels, values in [
        ("exact", exact, list(map(of_states, exact))),
        ("estimated", estimated, list(map(of_solution, estimated, exact))),
    ]:
        features = np.log1p(values)
        predicted = np.zeros(len(rows))
        for collection in set(collections):
            is_out = collections == collection
            weights = fit(features[~is_out], log_odds[~is_out])
            predicted[is_out] = weights[0] + features[is_out] @ weights[1:]
        shipped = np.array([level["difficulty"] for level in levels])
        print(f"{name}: weights {fit(features, log_odds).round(3).tolist()}")
        print(f"  Spearman {spearman(predicted, 1 - solved / played):.3f} on collections left out of the fit")
        print(f"  Spearman {spearman(shipped, 1 - solved / played):.3f} for the program's scores")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
