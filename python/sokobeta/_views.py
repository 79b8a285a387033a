"""The ways to show boards to an agent. Each takes the codes of many boards at once."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from gymnasium import spaces
from gymnasium.vector.utils import read_from_shared_memory
from numpy.typing import NDArray

from . import _core

Codes = NDArray[np.uint8]

WALL_COLOUR = (71, 85, 105)
FLOOR_COLOUR = (241, 245, 249)
GOAL_COLOUR = (209, 73, 91)
BOX_COLOUR = (240, 179, 90)
PLACED_COLOUR = (74, 168, 112)
PLAYER_COLOUR = (37, 99, 201)
PLAYER_ON_GOAL_COLOUR = (140, 82, 200)


class ArrayView:
    def __init__(self, width: int, height: int) -> None:
        self.space: spaces.Space[Any] = spaces.Box(0, 6, (height, width), np.uint8)

    def __call__(self, codes: Codes) -> Any:
        return codes


class RgbView:
    def __init__(self, width: int, height: int, tile_size: int) -> None:
        if tile_size < 1:
            raise ValueError("tile_size must be at least 1")
        self.shape = (height * tile_size, width * tile_size, 3)
        self.space: spaces.Space[Any] = spaces.Box(0, 255, self.shape, np.uint8)
        across = np.abs(np.arange(tile_size) + 0.5 - tile_size / 2) / tile_size
        in_square = np.maximum.outer(across, across)
        in_circle = np.hypot.outer(across, across)
        pieces = [
            (WALL_COLOUR, in_square < 1),
            (FLOOR_COLOUR, in_square < 1),
            # The middle of an even tile lies between pixels, and the smallest tiles must still show a goal.
            (GOAL_COLOUR, in_circle <= max(0.2, in_circle.min())),
            (PLACED_COLOUR, in_square < 0.4),
            (BOX_COLOUR, in_square < 0.4),
            (PLAYER_COLOUR, in_circle < 0.4),
            (PLAYER_ON_GOAL_COLOUR, in_circle < 0.4),
        ]
        self.tiles = np.array([np.where(mask[..., None], colour, FLOOR_COLOUR) for colour, mask in pieces], np.uint8)

    def __call__(self, codes: Codes) -> Any:
        return self.tiles[codes].swapaxes(2, 3).reshape(len(codes), *self.shape)


class BoardText(spaces.Text):
    """The space of boards as text. `AsyncVectorEnv` reads a plain `Text` from shared memory only once, at its start."""


class SharedTexts(Sequence[str]):
    """The texts that are in shared memory now. A copy is a tuple, which is what `AsyncVectorEnv` hands out."""

    def __init__(self, read: Callable[[], Any]) -> None:
        self.read = read

    def __getitem__(self, index: Any) -> Any:
        return self.read()[index]

    def __len__(self) -> int:
        return len(self.read())

    def __deepcopy__(self, memo: object) -> Any:
        return self.read()


@read_from_shared_memory.register(BoardText)
def read_board_texts(space: BoardText, shared_memory: Any, n: int = 1) -> Any:
    return SharedTexts(lambda: read_from_shared_memory.dispatch(spaces.Text)(space, shared_memory, n))


class TextView:
    def __init__(self, width: int, height: int, legend: str) -> None:
        # This row has the squares of all codes in their order. A legend may put spaces between its signs.
        row = _core.draw("#-.*$@+", legend)
        self.between = " " if len(row) > 7 else ""
        self.signs = row[:: len(self.between) + 1]
        length = height * (width + (width - 1) * len(self.between) + 1) - 1
        self.space: spaces.Space[Any] = BoardText(length, min_length=length, charset="".join(sorted({*row, "\n"})))

    def __call__(self, codes: Codes) -> Any:
        def draw(rows: list[list[int]]) -> str:
            return "\n".join(self.between.join(self.signs[code] for code in row) for row in rows)

        return tuple(map(draw, codes.tolist()))


View = ArrayView | RgbView | TextView
