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

# No limit on steps is registered, since that would be the same for every level.
gymnasium.register(
    "sokobeta/Sokoban-v0",
    entry_point="sokobeta.env:from_gymnasium",
    vector_entry_point="sokobeta.env:SokobanVectorEnv",
)
