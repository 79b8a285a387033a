"""A `generate_room` that takes the place of RAGEN's, and so always has four results."""

from . import _rooms


def generate_room(
    dim: tuple[int, int] = (13, 13),
    p_change_directions: float = 0.35,
    num_steps: int = 25,
    num_boxes: int = 3,
    tries: int = 4,
    second_player: bool = False,
    search_depth: int = 100,
) -> _rooms.SolvedRoom:
    """Does what `sokobeta.compat.generate_room` does with a `search_depth`."""
    return _rooms.make_room(dim, num_boxes, second_player, search_depth)
