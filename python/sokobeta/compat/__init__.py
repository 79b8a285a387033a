"""A `generate_room` that takes the place of gym-sokoban's, which VAGEN uses too. RAGEN's is in `ragen`."""

from ._rooms import generate_room

__all__ = ["generate_room"]
