"""Python values as the native module takes them."""

import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any, TypeAlias

import numpy as np

from ._level import Level

Band: TypeAlias = int | str | range | tuple[int | None, int | None]
"""A range with both ends included, such as `(20, 30)`, `(10, None)` or `"20..30"`. A `range` has its own meaning."""

Named: TypeAlias = Level | str | os.PathLike[str]
Levels: TypeAlias = Named | Iterable[Named]
"""Levels, boards as text, or names as the program takes them."""

RANGES = ("boxes", "pushes", "moves", "difficulty")


def keywords_of(values: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Each keyword as a flag of the program. None leaves a keyword out, except that it turns the solver off."""
    given = {name: value for name, value in values.items() if value is not None or name == "solver"}
    return [(name.replace("_", "-"), spell(name, value)) for name, value in given.items()]


def spell(name: str, value: Any) -> str:
    if value is None or isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, timedelta):
        return str(value.total_seconds())
    if isinstance(value, range) and name in RANGES:
        if value.step != 1:
            raise ValueError(f"{name}={value}: a range must have a step of 1")
        return f"{value.start}..{value.stop - 1}"
    if isinstance(value, tuple | list | np.ndarray):
        between = "x" if name == "size" else ".." if name in RANGES else " " if name == "lock" else ","
        return between.join("" if part is None else spell(name, part) for part in value)
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)


def inputs_of(levels: Levels | None) -> list[str | tuple[str]]:
    if levels is None:
        return []
    if isinstance(levels, (Level, str, os.PathLike)):
        return [input_of(levels)]
    return list(map(input_of, levels))


def input_of(named: Named) -> str | tuple[str]:
    """A name, or in a tuple the text of levels. No file's name has a newline, or a wall and the `|` between rows."""
    if isinstance(named, Level):
        return (named._json,)
    if isinstance(named, str) and ("\n" in named or ("#" in named and "|" in named)):
        return (named,)
    return os.fspath(named)
