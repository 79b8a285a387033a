"""How fast the Python package serves a training loop, beside gym-sokoban's own generator.

pip install . gym-sokoban gym "setuptools<81"
python benches/training.py [SECONDS FOR GYM-SOKOBAN]
"""

import random
import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

import gymnasium
import numpy as np
from gym_sokoban.envs import room_utils

import sokobeta
from sokobeta import compat

BOARDS = 256
LEVELS: dict[str, Any] = {"size": (10, 10), "boxes": 4, "pushes": (10, None)}


def rooms(name: str, generate_room: Callable[..., Any], seconds: float) -> float:
    """Prints and returns how many rooms come in a second."""
    random.seed(1)
    np.random.seed(1)
    made = []
    begun = time.perf_counter()
    while time.perf_counter() < begun + seconds:
        try:
            # These are the settings of gym-sokoban's environments, which also try again when it fails.
            made.append(generate_room(dim=(10, 10), num_steps=34, num_boxes=4))
        except (RuntimeError, RuntimeWarning):
            continue
    rate = len(made) / (time.perf_counter() - begun)
    boards = (str(state + ((state == 5) & (fixed == 2))) for fixed, state, _ in made[:1000])
    pushes = statistics.mean(sokobeta.solve(board, "optimal").pushes or 0 for board in boards)
    print(f"{name}: {rate:,.2f} rooms a second, with a mean of {pushes:.1f} optimal pushes")
    return rate


def steps(name: str, calls: int, **keywords: Any) -> None:
    envs = gymnasium.make_vec("sokobeta/Sokoban-v0", num_envs=BOARDS, **keywords)
    chance = np.random.default_rng(1)
    begun = time.perf_counter()
    envs.reset(seed=1)
    for _ in range(calls):
        envs.step(chance.integers(4, size=BOARDS))
    print(f"{BOARDS} boards, {name}: {calls * BOARDS / (time.perf_counter() - begun):,.0f} steps a second")


def main(seconds: float) -> None:
    ratio = rooms("sokobeta", compat.generate_room, 5) / rooms("gym-sokoban", room_utils.generate_room, seconds)
    print(f"that is {ratio:,.0f} times as many")
    steps("a new level at every reset", 12_000, **LEVELS)
    steps("stored levels", 100_000, levels=sokobeta.generate(**LEVELS, count=10_000, solver=None, no_rate=True))


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 60)
