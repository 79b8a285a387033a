"""A `generate_room` that takes the place of gym-sokoban's. `sokobeta.compat.ragen` has that of RAGEN."""

from ._rooms import generate_room

__all__ = ["generate_room"]
