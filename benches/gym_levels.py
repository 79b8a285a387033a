"""Prints the 10x10 levels of four boxes that gym-sokoban's own generator makes in so many seconds."""

import random
import sys
import time

import numpy
from gym_sokoban.envs.room_utils import generate_room

# The signs of gym-sokoban's numbers for a square. The fourth and fifth are both boxes.
SIGNS = "# .$$@"


def draw(fixed: list[list[int]], state: list[list[int]]) -> str:
    def sign(ground: int, thing: int) -> str:
        return {"$": "*", "@": "+"}.get(SIGNS[thing], ".") if SIGNS[ground] == "." else SIGNS[thing]

    return "\n".join("".join(map(sign, *rows)) for rows in zip(fixed, state, strict=True))


def main(seconds: float) -> None:
    random.seed(1)
    numpy.random.seed(1)
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        try:
            # These are the settings of its environments, which also try again when it fails.
            fixed, state, _ = generate_room(dim=(10, 10), num_steps=34, num_boxes=4)
        except (RuntimeError, RuntimeWarning):
            continue
        print(draw(fixed.tolist(), state.tolist()), end="\n\n")


if __name__ == "__main__":
    main(float(sys.argv[1]))
