"""Our levels in the arrays of gym-sokoban."""

import random
from functools import lru_cache
from typing import TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arguments import keywords_of
from .._level import array_of
from .._limit import Limit

Square: TypeAlias = tuple[int, int]
Room: TypeAlias = tuple[NDArray[np.int64], NDArray[np.int64], dict[Square, Square]]
SolvedRoom: TypeAlias = tuple[NDArray[np.int64], NDArray[np.int64], dict[Square, Square], list[int]]

FLOOR, BOX, PLAYER = 1, 4, 5
# For each of our codes, what gym-sokoban has among the fixed parts, and in the state.
FIXED = np.array([0, 1, 2, 2, 1, 1, 2], np.int64)
STATE = np.array([0, 1, 2, 3, 4, 5, 5], np.int64)
STEPS = {"u": (-1, 0), "d": (1, 0), "l": (0, -1), "r": (0, 1)}

# The levels that are tried for one that is short enough, or that has room for a second player.
TRIES = 50

# RAGEN and VAGEN end an episode after so many steps by default, and gym-sokoban after 120 or more.
MAX_STEPS = 100


@overload
def generate_room(
    dim: tuple[int, int] = ...,
    p_change_directions: float = ...,
    num_steps: int = ...,
    num_boxes: int = ...,
    tries: int = ...,
    second_player: bool = ...,
    search_depth: None = None,
) -> Room: ...
@overload
def generate_room(
    dim: tuple[int, int] = ...,
    p_change_directions: float = ...,
    num_steps: int = ...,
    num_boxes: int = ...,
    tries: int = ...,
    second_player: bool = ...,
    *,
    search_depth: int,
) -> SolvedRoom: ...
def generate_room(
    dim: tuple[int, int] = (13, 13),
    p_change_directions: float = 0.35,
    num_steps: int = 25,
    num_boxes: int = 3,
    tries: int = 4,
    second_player: bool = False,
    search_depth: int | None = None,
) -> Room | SolvedRoom:
    """Returns the fixed parts of a new room, its state, and for each goal the square of the box that goes there.

    `dim` is the rows and the columns. With `search_depth` there is a fourth result, as RAGEN expects. It is a solution of
    at most so many actions, from 1 to 4 as `SokobanEnv.step` takes them. `random` and `numpy.random` decide the room.
    `p_change_directions`, `num_steps` and `tries` steer a random walk that is not made here, and have no effect.
    """
    room = make_room(dim, num_boxes, second_player, search_depth)
    return room[:3] if search_depth is None else room


@lru_cache(maxsize=32)
def source_of(rows: int, columns: int, boxes: int, search_depth: int) -> _core.Source:
    # The tasks that use the original generators allow few moves. About 99% of their small rooms need no more than this.
    usual = boxes * (rows + columns - 2)
    limit = Limit(max(1, min(usual, search_depth, MAX_STEPS)), True)
    # The environments would reward the first step for a box that starts on a goal.
    flags = {"size": (columns, rows), "boxes": boxes, "off_goals": True, "threads": 1}
    return _core.Source(keywords_of(flags), [], limit)


def turned(codes: NDArray[np.uint8], solution: str, chance: random.Random) -> tuple[NDArray[np.uint8], str]:
    """A random turn or mirror image of the same size. A tiny size has few levels, and each is listed in only one."""
    if chance.getrandbits(1):
        codes, solution = codes[::-1], solution.translate(str.maketrans("udUD", "duDU"))
    if chance.getrandbits(1):
        codes, solution = codes[:, ::-1], solution.translate(str.maketrans("lrLR", "rlRL"))
    if chance.getrandbits(1) and codes.shape == codes.T.shape:
        codes, solution = codes.T, solution.translate(str.maketrans("udlrUDLR", "lrudLRUD"))
    return np.ascontiguousarray(codes), solution


def make_room(dim: tuple[int, int], boxes: int, second_player: bool, search_depth: int | None) -> SolvedRoom:
    chance = random.Random(random.getrandbits(62) ^ int(np.random.randint(2**62, dtype=np.int64)))
    rows, columns = dim
    if search_depth is not None and search_depth < 1:
        raise ValueError("search_depth must be at least 1")
    try:
        source = source_of(rows, columns, boxes, search_depth or MAX_STEPS)
        for _ in range(TRIES):
            board, solution = source.level(chance.getrandbits(64))
            if search_depth is not None and len(solution) > search_depth:
                continue
            codes, solution = turned(array_of(board), solution, chance)
            state = STATE[codes]
            mapping, used = trace(state, solution)
            if second_player:
                # The second player stands where it is not in the way.
                spare = sorted(set(squares_with(state, FLOOR)) - used)
                if not spare:
                    continue
                state[chance.choice(spare)] = PLAYER
            return FIXED[codes], state, mapping, ["udlr".index(step) + 1 for step in solution.lower()]
    except _core.BudgetError as error:
        # The environments answer a RuntimeError by calling again, without end.
        raise ValueError(str(error)) from error
    wanted = "a square for a second player" if second_player else f"a solution within search_depth={search_depth}"
    raise ValueError(f"none of {TRIES} rooms had {wanted}")


def squares_with(state: NDArray[np.int64], *codes: int) -> list[Square]:
    return [
        (row, column) for row, line in enumerate(state.tolist()) for column, code in enumerate(line) if code in codes
    ]


def trace(state: NDArray[np.int64], solution: str) -> tuple[dict[Square, Square], set[Square]]:
    """Where the box on each goal came from, and the squares that the player steps on."""
    origins = {square: square for square in squares_with(state, BOX, BOX - 1)}
    ((row, column),) = squares_with(state, PLAYER)
    used = set()
    for step in solution:
        down, right = STEPS[step.lower()]
        row, column = row + down, column + right
        used.add((row, column))
        if step.isupper():
            origins[row + down, column + right] = origins.pop((row, column))
    return dict(sorted(origins.items())), used
