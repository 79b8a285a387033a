"""The Gymnasium environment `sokobeta/Sokoban-v0`, single and vectorised."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import gymnasium
import numpy as np
from gymnasium.utils import seeding
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from ._arguments import Band
from ._calls import one_level
from ._engine import RENDER_MODES, Engine
from ._limit import NO_LIMIT, MaxSteps, limit_of

__all__ = ["SokobanEnv", "SokobanVectorEnv"]

METADATA: dict[str, Any] = {"render_modes": RENDER_MODES, "render_fps": 8}


class SokobanEnv(gymnasium.Env[Any, Any]):
    """One board. The actions are up, down, left and right, and each reset begins a new level.

    It takes the keywords of `generate` that describe levels, or `levels=` with your own. Its other keywords are
    `observation` (`array`, `rgb` or `text`), `legend`, `tile_size`, `oracle`, `shuffle`, `step_reward`,
    `on_goal_reward`, `off_goal_reward` and `solved_reward`. The levels that it makes can be won within
    `max_episode_steps`. Built directly it has no such limit, and from `gymnasium.make` the default is "auto".
    """

    metadata = METADATA

    def __init__(self, render_mode: str | None = None, max_episode_steps: MaxSteps = None, **keywords: Any) -> None:
        self._engine = Engine.create(1, max_episode_steps, render_mode=render_mode, **keywords)
        self.render_mode = render_mode
        self.observation_space = self._engine.view.space
        self.action_space = gymnasium.spaces.Discrete(4)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        """`options` may hold a `level` to play, or what `set_band` takes."""
        super().reset(seed=seed)
        band = dict(options or {})
        level = band.pop("level", None)
        if band:
            self.set_band(**band)
        boards = self._engine.boards
        self._engine.seed(self.np_random, seed is not None)
        if level is None:
            boards.begin(b"\1")
        else:
            boards.begin_level(0, one_level(level)._json)
        self._engine.check_limit()
        assert boards.start is not None
        board, solution = boards.start
        steps = None if self._engine.settings.limit == NO_LIMIT else boards.max_steps(0)
        info = {"board": board, "solution": solution, "max_episode_steps": steps, **self._info()}
        return self._engine.observe()[0], info

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        reward, solved, cut_off = (values.item() for values in self._engine.step(action, False))
        return self._engine.observe()[0], reward, solved, cut_off, {"is_success": solved, **self._info()}

    def render(self) -> Any:
        frames = self._engine.render()
        return None if frames is None else frames[0]

    def set_band(self, **band: Band | None) -> None:
        """Changes `pushes`, `moves`, `difficulty` or `boxes` from the next episode on. None takes a range away."""
        self._engine.set_band(band)

    def advice(self) -> dict[str, Any]:
        """Whether the state is `dead`, its `pushes_left`, and its `best_action`. `oracle=True` puts these in `info`."""
        return {name: values.item() for name, values in self._engine.advice().items()}

    def _info(self) -> dict[str, Any]:
        return self.advice() if self._engine.oracle else {}


def from_gymnasium(**keywords: Any) -> SokobanEnv:
    """The entry point for `gymnasium.make`.

    That keeps `max_episode_steps` for a wrapper of its own, and has no way to tell an environment. The levels have to
    fit the limit, so it is read from the arguments of the calling `make`.
    """
    arguments = sys._getframe(1).f_locals
    named = arguments.get("max_episode_steps") or getattr(arguments.get("env_spec"), "max_episode_steps", None)
    return SokobanEnv(**{"max_episode_steps": named or "auto", **keywords})


# `gymnasium.make` looks here for the modes of rendering.
vars(from_gymnasium)["metadata"] = METADATA


class SokobanVectorEnv(VectorEnv[Any, Any, Any]):
    """Many boards that are stepped together. It takes the keywords of `SokobanEnv`.

    The boards share one series of levels, so a list of seeds counts as one seed.
    """

    def __init__(
        self,
        num_envs: int = 1,
        max_episode_steps: MaxSteps = "auto",
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        render_mode: str | None = None,
        **keywords: Any,
    ) -> None:
        self._engine = Engine.create(num_envs, max_episode_steps, render_mode=render_mode, **keywords)
        self.num_envs = num_envs
        self.autoreset_mode = AutoresetMode(autoreset_mode)
        self.render_mode = render_mode
        self.metadata = {**METADATA, "autoreset_mode": self.autoreset_mode}
        self.single_observation_space = self._engine.view.space
        self.single_action_space = gymnasium.spaces.Discrete(4)
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        # Release 0.2.0 pickled the limit here, and not in the engine.
        if "max_episode_steps" in state:
            settings = replace(self._engine.settings, limit=limit_of(self.__dict__.pop("max_episode_steps")))
            self._engine.__setstate__({**self._engine.__getstate__(), "settings": settings})

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        """`options` may hold a `reset_mask` of the boards to reset, or what `set_band` takes."""
        if isinstance(seed, Sequence):
            given = [one for one in seed if one is not None]
            seed = int(np.random.SeedSequence(given).generate_state(1, np.uint64)[0]) if given else None
        if seed is not None:
            self._np_random, self._np_random_seed = seeding.np_random(seed)
        band = dict(options or {})
        mask = np.asarray(band.pop("reset_mask", np.ones(self.num_envs, np.bool_)))
        if mask.dtype != np.bool_ or mask.shape != (self.num_envs,):
            raise ValueError(f"reset_mask must be an array of {self.num_envs} booleans")
        if not mask.all():
            self._engine.check_begun()
        if band:
            self.set_band(**band)
        self._engine.seed(self.np_random, seed is not None)
        self._engine.begin(mask)
        return self._engine.observe(), self._info(mask)

    def step(self, actions: Any) -> tuple[Any, NDArray[Any], NDArray[Any], NDArray[Any], dict[str, Any]]:
        engine, mode = self._engine, self.autoreset_mode
        if mode is AutoresetMode.DISABLED and engine.boards.has_any_ended():
            raise RuntimeError("an episode has ended; reset it with options={'reset_mask': ...}")
        rewards, solved, cut_off = engine.step(actions, mode is AutoresetMode.NEXT_STEP)
        final: dict[str, Any] = {}
        if mode is AutoresetMode.SAME_STEP and engine.boards.has_any_ended():
            ended = solved | cut_off
            observations = engine.observe()
            final_obs = np.full(self.num_envs, None, object)
            for index in np.flatnonzero(ended):
                final_obs[index] = observations[index]
            final = {"final_obs": final_obs, "_final_obs": ended, "final_info": self._info(ended), "_final_info": ended}
            engine.begin(ended)
        return engine.observe(), rewards, solved, cut_off, {**final, **self._info()}

    def render(self) -> Any:
        frames = self._engine.render()
        return None if frames is None else tuple(frames)

    def set_band(self, **band: Band | None) -> None:
        """Changes `pushes`, `moves`, `difficulty` or `boxes` for the episodes that begin from now on."""
        self._engine.set_band(band)

    def advice(self) -> dict[str, NDArray[Any]]:
        """What `SokobanEnv.advice` tells, for each board."""
        return self._engine.advice()

    def _info(self, mask: NDArray[np.bool_] | None = None) -> dict[str, Any]:
        if not self._engine.oracle:
            return {}
        advice = self.advice()
        has_value = np.ones(self.num_envs, np.bool_) if mask is None else mask
        return {**advice, **{f"_{name}": has_value.copy() for name in advice}}
