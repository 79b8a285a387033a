"""A level with all that is known of it."""

import json
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core


class Level:
    """A level's record. Each field is an attribute, which is None if it was not computed.

    `Level(text)` reads one board in XSB or any named legend, or an array as `to_array` gives it. Levels cannot be
    changed. Two are equal if their boards and weights are.
    """

    __slots__ = ("_fields", "_json")
    _fields: dict[str, Any]
    _json: str

    board: str
    """The start state, as XSB rows joined by newlines."""
    solution: str | None
    """A replayed solution in LURD, with pushes in capitals."""
    pushes: int | None
    moves: int | None
    boxes: int
    level: str
    """Its name, such as `10x10-4/7`."""
    title: str | None
    author: str | None
    seed: int | None
    optimal_pushes: int | None
    optimal_moves: int | None
    difficulty: float | None

    def __init__(self, text: str | ArrayLike, *, legend: str | None = None) -> None:
        if not isinstance(text, str):
            codes = np.asarray(text)
            if codes.ndim != 2 or codes.dtype.kind not in "iu":
                raise TypeError("a level is made from text, or from rows of the codes 0 to 6")
            text, legend = "\n".join(" ".join(map(str, row)) for row in codes.tolist()), legend or "gym-sokoban"
        records = _core.read((text,), [] if legend is None else [("legend", legend)])
        if len(records) != 1:
            raise ValueError(f"the text holds {len(records)} levels, and not one")
        self.__setstate__(imported(records[0])._json)

    def __getstate__(self) -> str:
        return self._json

    def __setstate__(self, record: str) -> None:
        object.__setattr__(self, "_json", record)
        object.__setattr__(self, "_fields", json.loads(record))

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and name in self._fields:
            return self._fields[name]
        raise AttributeError(f"a level has no field {name!r}")

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a level cannot be changed")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Level) and (self.board, self.weights) == (other.board, other.weights)

    def __hash__(self) -> int:
        return hash(self.board)

    def __str__(self) -> str:
        return self.board

    def __repr__(self) -> str:
        return f"<Level {self.level}: boxes={self.boxes} pushes={self.pushes} moves={self.moves}>"

    def _repr_svg_(self) -> str:
        return _core.picture(self._json)

    @property
    def split(self) -> str:
        """The part that its maze is in: `train`, `valid` or `test`."""
        return _core.split_of(self._json)

    @property
    def actions(self) -> list[int] | None:
        """The solution as actions of the environment: 0 is up, 1 down, 2 left and 3 right."""
        return None if self.solution is None else ["udlr".index(step) for step in self.solution.lower()]

    def to_array(self) -> NDArray[np.uint8]:
        """The rows in gym-sokoban's codes: wall, floor, goal, box on goal, box, player, player on goal, from 0 to 6."""
        return array_of(self.board)

    def to_text(self, legend: str = "xsb") -> str:
        """The board in another legend, such as `ragen`."""
        return _core.draw(self.board, legend)

    def to_dict(self) -> dict[str, Any]:
        """All fields, as in the program's JSON."""
        return dict(json.loads(self._json))


def array_of(board: str) -> NDArray[np.uint8]:
    width, codes = _core.codes(board)
    return np.frombuffer(bytearray(codes), np.uint8).reshape(-1, width)


def imported(exported: tuple[str, list[str]]) -> Level:
    """The level of a record from the native module, whose warnings become Python's."""
    level = Level.__new__(Level)
    level.__setstate__(exported[0])
    for warning in exported[1]:
        warnings.warn(f"{level.level}: {warning}", stacklevel=3)
    return level
