"""Every level that is dealt can be won within the limit on steps, or else there is a warning."""

import pickle
from typing import Any

import gymnasium
import numpy as np
import pytest

import sokobeta
from sokobeta import Level, SokobanEnv, SokobanVectorEnv

ID = "sokobeta/Sokoban-v0"
WARNING = "no known solution within max_episode_steps"

pytestmark = pytest.mark.filterwarnings("error")


def corridors(solution: str = "") -> str:
    """A level of 129 moves: a walk down one corridor and back along another, and a push."""
    rows = ["#" * 69, "#@" + " " * 66 + "#", "#" * 67 + " #", "#####.$" + " " * 61 + "#", "#" * 69]
    return "\n".join(rows) + (f"\nSolution: {solution}\n" if solution else "\n")


STEPS = "r" * 66 + "dd" + "l" * 60 + "L"
SHORT = "#####\n#@$.#\n#####"


def is_won(env: Any, info: dict[str, Any]) -> bool:
    """Whether the solution of a reset ends the episode with its last step, and nothing ends it before."""
    ends = [env.step("udlr".index(step))[2:4] for step in info["solution"].lower()]
    return bool(ends[-1][0]) and not np.any(ends[:-1])


def steps_until_cut_off(env: Any) -> int:
    """The action is up, which solves none of these levels."""
    action = np.zeros(env.num_envs, int) if hasattr(env, "num_envs") else 0
    return next(count for count in range(1, 1000) if np.any(env.step(action)[3]))


@pytest.mark.parametrize(
    ("keywords", "limit", "episodes"),
    [
        ({"size": (13, 13), "boxes": 5}, None, 12),
        ({"size": (20, 20), "boxes": 10, "split": "train"}, None, 2),
        ({}, 20, 20),
        ({}, 9, 3),
        ({"size": (6, 6), "boxes": 1}, 5, 40),
        ({"size": (8, 8), "boxes": 2, "pushes": (5, 8)}, 16, 20),
        ({"size": (8, 8), "boxes": 2, "moves": (8, None)}, 25, 20),
    ],
)
def test_new_levels_fit(keywords: dict[str, Any], limit: int | None, episodes: int) -> None:
    env = gymnasium.make(ID, limit, **keywords)
    for seed in range(episodes):
        _, info = env.reset(seed=seed)
        assert len(info["solution"]) <= info["max_episode_steps"] == (limit or 120)
        assert sokobeta.verify(info["board"], info["solution"]) and is_won(env, info)
        assert Level(info["board"]).boxes > 8 or "*" not in info["board"]


@pytest.mark.parametrize("mode", ["vector_entry_point", "sync"])
def test_many_boards_fit_too_after_a_new_band_and_a_pickle(mode: str) -> None:
    envs: Any = gymnasium.make_vec(ID, 4, mode, size=(8, 8), boxes=2, max_episode_steps=12, oracle=True)
    _, info = envs.reset(seed=1)
    won = 0
    for step in range(120):
        if step == 40 and isinstance(envs, SokobanVectorEnv):
            envs.set_band(pushes=(3, 5))
            envs = pickle.loads(pickle.dumps(envs))
        _, _, solved, cut_off, info = envs.step(np.maximum(info["best_action"], 0))
        assert not (cut_off & ~solved).any()
        won += solved.sum()
    assert won >= 36


def test_the_limit_follows_a_range_of_longer_levels() -> None:
    env: Any = gymnasium.make(ID, size=(10, 10), boxes=3, moves=(10, 20))
    assert env.reset(seed=1)[1]["max_episode_steps"] == 120
    _, info = env.reset(options={"moves": (121, 125)})
    assert info["max_episode_steps"] == 2 * len(info["solution"]) > 240
    assert is_won(pickle.loads(pickle.dumps(env)), info) and is_won(env, info)


@pytest.mark.parametrize("level", [corridors(STEPS), corridors()], ids=["solved", "unsolved"])
def test_the_limit_follows_each_of_the_users_levels(level: str) -> None:
    env = gymnasium.make(ID, levels=[level, SHORT], shuffle=False)
    envs = gymnasium.make_vec(ID, 1, levels=[level, SHORT], shuffle=False)
    for played in (env, envs):
        for expected in (2 * len(STEPS), 120):
            played.reset()
            assert steps_until_cut_off(pickle.loads(pickle.dumps(played))) == expected
    env = gymnasium.make(ID, levels=SHORT, size=(69, 5))
    assert is_won(env, env.reset(options={"level": level})[1])


def test_a_named_limit_holds_and_warns_of_longer_levels() -> None:
    for make in (gymnasium.make, gymnasium.make_vec):
        for keywords in ({"levels": [SHORT, corridors(STEPS)]}, {"moves": (100, 130)}, {"pushes": (121, None)}):
            with pytest.warns(UserWarning, match=f"{WARNING}=120"):
                make(ID, max_episode_steps=120, **keywords)
        env: Any = make(ID, max_episode_steps=30, levels=corridors())
        with pytest.warns(UserWarning, match=WARNING):
            env.reset()
        assert steps_until_cut_off(env) == 30
        env = make(ID, max_episode_steps=30)
        with pytest.warns(UserWarning, match=WARNING):
            env.unwrapped.set_band(moves=(40, 50))
    env = gymnasium.make(ID, 30, levels=SHORT, size=(69, 5))
    with pytest.warns(UserWarning, match=WARNING):
        env.reset(options={"level": corridors(STEPS)})
    env = gymnasium.make(ID, 6, size=(7, 7), boxes=2, pushes=6)
    with pytest.warns(UserWarning, match=WARNING):
        env.reset(seed=1)


def test_the_limit_comes_through_a_spec_and_can_be_turned_off() -> None:
    spec = gymnasium.make(ID, 7, levels=SHORT).spec
    assert spec is not None and gymnasium.make(spec).reset()[1]["max_episode_steps"] == 7
    for env in (gymnasium.make(ID, -1, levels=SHORT), SokobanEnv(levels=SHORT)):
        assert env.reset()[1]["max_episode_steps"] is None
        assert not any(env.step(0)[3] for _ in range(300))
    with pytest.raises(ValueError, match="at least 1"):
        SokobanVectorEnv(max_episode_steps=0)


def test_boards_that_release_0_2_0_pickled_keep_their_limit() -> None:
    envs = SokobanVectorEnv(2, None, levels=SHORT)
    envs.reset()
    # That release had the limit on the environment alone.
    vars(envs)["max_episode_steps"] = 9
    del vars(envs._engine.settings)["limit"]
    assert steps_until_cut_off(pickle.loads(pickle.dumps(envs))) == 9


def test_gymnasium_still_knows_the_modes_of_rendering() -> None:
    env = gymnasium.make(ID, levels=SHORT, render_mode="ansi_list")
    env.reset()
    frames: Any = env.render()
    assert frames == [SHORT]
