"""Generating, solving, rating, reading and writing. The long calls release the GIL, and answer Ctrl-C."""

import json
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from typing import Any

from . import _core
from ._arguments import Band, Levels, Named, input_of, inputs_of, keywords_of
from ._level import Level, imported


@dataclass(frozen=True)
class Verdict:
    """What a solver made of a level."""

    status: str
    """`solved`, `unsolvable`, `timeout`, `memory`, `gave_up` or `failed`."""
    solution: str | None
    optimal: bool
    """Whether the solution is proved best by what the solver counts."""
    lower_bound: int | None
    expanded: int | None
    failure: str | None
    """What went wrong with an outside solver."""
    seconds: float

    @property
    def pushes(self) -> int | None:
        return None if self.solution is None else sum(map(str.isupper, self.solution))

    @property
    def moves(self) -> int | None:
        return None if self.solution is None else len(self.solution)


def generate(
    *,
    maze: Levels | None = None,
    vary: Levels | None = None,
    size: tuple[int, int] | str | None = None,
    boxes: Band | None = None,
    pushes: Band | None = None,
    moves: Band | None = None,
    difficulty: Band | None = None,
    split: str | None = None,
    skip: Levels | None = None,
    count: int | None = None,
    seed: int | None = None,
    **flags: Any,
) -> Iterator[Level]:
    """The levels that `sokobeta gen` makes with the same flags, as they are asked for.

    `size` is the width and the height, with the outer wall. Any other flag is a keyword with `_` for `-`, and times are
    in seconds. `solver=None, no_rate=True` is fastest. Without `count`, new mazes come without end.

    The iterator raises `BudgetError` once it cannot make as many levels as were asked for.
    """
    named = {"size": size, "boxes": boxes, "pushes": pushes, "moves": moves, "difficulty": difficulty, "split": split}
    keywords = keywords_of({**named, "count": count, "seed": seed, **flags})
    if maze is not None and vary is not None:
        raise ValueError("name either a maze or a level to vary")
    given = maze if vary is None else vary
    levels = _core.Levels(keywords, None if given is None else inputs_of(given), vary is not None, inputs_of(skip))
    return map(imported, levels)


def read(name: str | os.PathLike[str], *, legend: str | None = None, enclose: bool = False) -> list[Level]:
    """The levels of a file, a folder, a name such as `xsokoban/1-10` or a text. A faulty one is a `ValueError`."""
    return list(map(imported, _core.read(input_of(name), keywords_of({"legend": legend, "enclose": enclose}))))


def write(
    levels: Iterable[Level], path: str | os.PathLike[str], *, format: str | None = None, legend: str = "xsb"
) -> None:
    """Writes levels in a format of the program's, by default the one that the extension of `path` stands for.

    An existing file is replaced only once all levels are written. After an exception, those so far are beside it.
    """
    _core.write((one_level(level)._json for level in levels), path, format, legend)


def solve(
    level: Named,
    solver: str = "auto",
    *,
    time: float | str | None = None,
    expansions: int | None = None,
    threads: int | None = None,
    memory: int | str | None = None,
) -> Verdict:
    """Tries a solver on a level, for 60 seconds unless `time` or `expansions` is given."""
    budget = {"solver_time": time, "solver_expansions": expansions}
    keywords = keywords_of({"solver": solver, **budget, "threads": threads, "memory": memory})
    verdict = json.loads(_core.solve(one_level(level)._json, keywords))
    verdict["seconds"] = verdict["time"]["secs"] + verdict["time"]["nanos"] / 1e9
    return Verdict(**{field.name: verdict[field.name] for field in fields(Verdict)})


def verify(level: Named, solution: str | Iterable[int] | Iterable[str] | None) -> bool:
    """Whether `solution` solves the level. It is LURD, words, a planner's plan, or actions of the environment."""
    if not isinstance(solution, str | None):
        letters = {0: "u", 1: "d", 2: "l", 3: "r"}
        solution = "\n".join(step if isinstance(step, str) else letters.get(step, "?") for step in solution)
    return solution is not None and _core.verify(one_level(level)._json, solution)


def rate(level: Named, *, human: bool = False, threads: int | None = None, memory: int | str | None = None) -> Level:
    """The level with its bounds `h1` to `h4`, and with `human` the measures for people."""
    return imported(_core.rate(one_level(level)._json, human, keywords_of({"threads": threads, "memory": memory})))


def one_level(named: Named) -> Level:
    if isinstance(named, Level):
        return named
    levels = read(named)
    if len(levels) != 1:
        raise ValueError(f"expected one level, but there are {len(levels)}")
    return levels[0]
