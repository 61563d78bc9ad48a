"""Directions in space, such as that of the ground's motion."""

Direction = tuple[float, float, float]  # of unit length


def direction_text(direction: Direction) -> str:
    if 1 in direction:
        return "xyz"[direction.index(1)]
    if -1 in direction:
        return "-" + "xyz"[direction.index(-1)]
    return "[{:.4g}, {:.4g}, {:.4g}]".format(*direction)
