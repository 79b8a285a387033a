"""The limit on an episode's steps."""

import operator
from typing import Literal, NamedTuple, TypeAlias

MaxSteps: TypeAlias = int | Literal["auto"] | None
"""A number of steps. None and -1 are no limit, and "auto" is 120, or more for a level that needs more."""


class Limit(NamedTuple):
    """The limit as the native module takes it. One that is not named gives way to a level that needs more."""

    steps: int
    is_named: bool


NO_LIMIT = Limit(2**64 - 1, True)


def limit_of(max_episode_steps: MaxSteps) -> Limit:
    if max_episode_steps == "auto":
        return Limit(120, False)
    if max_episode_steps is None or max_episode_steps == -1:
        return NO_LIMIT
    if operator.index(max_episode_steps) < 1:
        raise ValueError("max_episode_steps must be at least 1, or -1 for no limit")
    return Limit(int(max_episode_steps), True)
