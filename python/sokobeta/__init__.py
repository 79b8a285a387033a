"""Hard, provably solvable Sokoban levels, and a Gymnasium environment that makes them as it goes."""

import gymnasium

from . import _core
from ._calls import Verdict, generate, rate, read, solve, verify, write
from ._core import BudgetError
from ._level import Level
from .env import SokobanEnv, SokobanVectorEnv

__all__ = [
    "BudgetError",
    "Level",
    "SokobanEnv",
    "SokobanVectorEnv",
    "Verdict",
    "generate",
    "rate",
    "read",
    "solve",
    "verify",
    "write",
]
__version__ = _core.version()

gymnasium.register(
    "sokobeta/Sokoban-v0",
    entry_point="sokobeta.env:SokobanEnv",
    vector_entry_point="sokobeta.env:SokobanVectorEnv",
    max_episode_steps=120,
)
