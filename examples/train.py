"""Trains a small agent with Stable-Baselines3, and tests it beside random play on mazes that it has never seen.

pip install . stable-baselines3
python examples/train.py [STEPS]
"""

import sys
from collections.abc import Callable
from typing import Any

import gymnasium
import numpy as np
from gymnasium.wrappers import TransformObservation
from stable_baselines3 import PPO
from stable_baselines3.common.env_util import make_vec_env

import sokobeta

SIZE = (6, 6)
MAX_STEPS = 20
TEST_EPISODES = 1000

# The agent sees this many squares in each direction from the player.
SIGHT = 3


def around_player(codes: Any) -> Any:
    """Planes of walls, boxes and goals, with the player in the middle."""
    ((row, column),) = np.argwhere(codes >= 5)
    view = np.pad(codes, SIGHT)[row : row + 2 * SIGHT + 1, column : column + 2 * SIGHT + 1]
    return PLANES[view].ravel()


PLANES = np.array([[code == 0, code in (3, 4), code in (2, 3, 6)] for code in range(7)], np.float32)


def make_env(split: str) -> gymnasium.Env[Any, Any]:
    env = gymnasium.make("sokobeta/Sokoban-v0", size=SIZE, boxes=1, split=split, max_episode_steps=MAX_STEPS)
    return TransformObservation(env, around_player, gymnasium.spaces.Box(0, 1, (3 * (2 * SIGHT + 1) ** 2,)))


def share_solved(policy: Callable[[Any], Any]) -> float:
    env = make_env("test")
    solved = 0
    for episode in range(TEST_EPISODES):
        observation, _ = env.reset(seed=episode)
        is_solved = is_cut_off = False
        while not (is_solved or is_cut_off):
            observation, _, is_solved, is_cut_off, _ = env.step(policy(observation))
        solved += is_solved
    return solved / TEST_EPISODES


def main(steps: int) -> None:
    agent = PPO("MlpPolicy", make_vec_env(lambda: make_env("train"), 16), n_steps=128, batch_size=256, seed=1)
    agent.learn(steps)
    chance = np.random.default_rng(1)
    print(f"sokobeta {sokobeta.__version__}, {TEST_EPISODES} episodes on the test split")
    print(f"random play solves {share_solved(lambda _: chance.integers(4)):.0%}")
    print(f"the agent solves {share_solved(lambda seen: agent.predict(seen)[0]):.0%}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)
