"""What the single and the vector environment share: the native boards, their levels and their views."""

import warnings
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import Levels, inputs_of, keywords_of
from ._limit import NO_LIMIT, Limit, MaxSteps, limit_of
from ._views import ArrayView, Codes, RgbView, TextView, View

RENDER_MODES = ["rgb_array", "ansi"]
BANDS = ("pushes", "moves", "difficulty")

# The flags of `gen` that mean nothing for an episode, and what to use in their place.
REFUSED = {"seed": "seed its reset", "count": "its levels never end", "maze": "give it levels=generate(maze=...)"}


@dataclass(frozen=True)
class Settings:
    count: int
    flags: dict[str, Any]
    levels: list[str | tuple[str]] | None
    skip: list[str | tuple[str]]
    shuffle: bool
    rewards: tuple[float, float, float, float]
    limit: Limit = NO_LIMIT


@dataclass
class Engine:
    """Its keywords are those of the environments."""

    settings: Settings
    observation: str = "array"
    legend: str = "xsb"
    tile_size: int = 16
    oracle: bool = False
    render_mode: str | None = None
    has_begun: bool = field(default=False, init=False)
    has_warned: bool = field(default=False, init=False)

    @classmethod
    def create(
        cls,
        boards: int,
        max_episode_steps: MaxSteps,
        /,
        *,
        levels: Levels | None = None,
        skip: Levels | None = None,
        shuffle: bool = True,
        observation: str = "array",
        legend: str = "xsb",
        tile_size: int = 16,
        oracle: bool = False,
        render_mode: str | None = None,
        step_reward: float = -0.1,
        on_goal_reward: float = 1.0,
        off_goal_reward: float = -1.0,
        solved_reward: float = 10.0,
        **flags: Any,
    ) -> "Engine":
        if boards < 1:
            raise ValueError("num_envs must be at least 1")
        for name in flags.keys() & REFUSED.keys():
            raise TypeError(f"an environment takes no {name}: {REFUSED[name]}")
        if levels is None:
            flags = {"size": (10, 10), "boxes": 4, **flags}
        elif unused := sorted(flags.keys() - {"size", "split", "enclose"} | ({"skip"} if skip is not None else set())):
            raise TypeError(f"{unused[0]} is for new levels, and does not go with levels=")
        rewards = (step_reward, on_goal_reward, off_goal_reward, solved_reward)
        stored = None if levels is None else inputs_of(levels)
        settings = Settings(boards, flags, stored, inputs_of(skip), shuffle, rewards, limit_of(max_episode_steps))
        return cls(settings, observation, legend, tile_size, oracle, render_mode)

    def __post_init__(self) -> None:
        settings = self.settings
        keywords = keywords_of(settings.flags)
        if settings.levels is None:
            source = _core.Source(keywords, settings.skip, settings.limit)
            self.boards = _core.Boards.of_source(settings.count, source, settings.rewards, settings.limit)
        else:
            arguments = (settings.levels, keywords, settings.shuffle, settings.rewards, settings.limit)
            self.boards = _core.Boards.of_levels(settings.count, *arguments)
        self.shape = (settings.count, self.boards.height, self.boards.width)
        self.view = self.view_of(self.observation, ["array", "rgb", "text"])
        self.renderer = None if self.render_mode is None else self.view_of(self.render_mode, RENDER_MODES)
        self.check_limit()

    def view_of(self, name: str, known: list[str]) -> View:
        _, height, width = self.shape
        if name not in known:
            raise ValueError(f"expected one of {', '.join(known)}, but got {name!r}")
        if name in ("rgb", "rgb_array"):
            return RgbView(width, height, self.tile_size)
        return ArrayView(width, height) if name == "array" else TextView(width, height, self.legend)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "boards": self.boards.save()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.__post_init__()
        self.boards.load(state["boards"])

    def set_band(self, band: dict[str, Any]) -> None:
        for name in band.keys() - {*BANDS, "boxes"}:
            raise TypeError(f"unknown keyword {name!r}; a band has {', '.join(BANDS)} or boxes")
        if self.settings.levels is not None:
            raise TypeError("a band is for new levels, and does not go with levels=")
        flags = {**self.settings.flags, **band}
        if keywords_of(flags) != keywords_of(self.settings.flags):
            self.boards.set_source(_core.Source(keywords_of(flags), self.settings.skip, self.settings.limit))
            self.settings = replace(self.settings, flags=flags)
            self.has_warned = False
            self.check_limit()

    def check_limit(self) -> None:
        """Warns once if the user's limit on steps is too low for the levels that the user asked for."""
        if self.boards.is_limit_too_low and not self.has_warned:
            self.has_warned = True
            warnings.warn(
                f"some of these levels have no known solution within max_episode_steps={self.settings.limit.steps}; "
                "raise it, or leave it out so that it follows the levels",
                stacklevel=3,
            )

    def begin(self, mask: NDArray[np.bool_]) -> None:
        self.boards.begin(mask.tobytes())
        self.check_limit()

    def seed(self, generator: np.random.Generator, is_reseeded: bool) -> None:
        if is_reseeded or not self.has_begun:
            self.boards.seed(int(generator.integers(2**63)))
        self.has_begun = True

    def check_begun(self) -> None:
        if not self.has_begun:
            raise RuntimeError("call reset first")

    def codes(self) -> Codes:
        return np.frombuffer(self.boards.codes(), np.uint8).reshape(self.shape)

    def observe(self) -> Any:
        return self.view(self.codes())

    def render(self) -> Any:
        self.check_begun()
        return None if self.renderer is None else self.renderer(self.codes())

    def step(self, actions: Any, restarts: bool) -> tuple[NDArray[Any], ...]:
        """Returns the rewards, and which episodes are solved and which are cut off."""
        self.check_begun()
        given = np.asarray(actions)
        if given.dtype.kind not in "iu" or ((as_bytes := given.astype(np.int8)) != given).any():
            raise ValueError("an action is a whole number from 0 to 3, for up, down, left and right")
        result = self.boards.step(as_bytes.tobytes(), restarts)
        self.check_limit()
        count = self.settings.count
        flags = np.frombuffer(result, np.bool_, offset=8 * count)
        return np.frombuffer(result, np.float64, count), flags[:count], flags[count:]

    def advice(self) -> dict[str, NDArray[Any]]:
        self.check_begun()
        dead, pushes_left, best_action = map(np.array, zip(*self.boards.advice(), strict=True))
        return {"dead": dead, "pushes_left": pushes_left, "best_action": best_action}
