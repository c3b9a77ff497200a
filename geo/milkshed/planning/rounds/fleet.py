"""How many tankers a plant's rounds take, and which drives each round on which day."""

import math
from collections.abc import Sequence


def roster(
    minutes: Sequence[float], day_minutes: float, every_days: int
) -> tuple[list[tuple[int, int]], int]:
    """The day and the tanker of each round, both from 1, and the number of tankers.

    The longest rounds go first, each into the first working day that has room. One that is longer than a
    day holds its tanker for as many whole days as it needs.

    >>> roster([400, 200, 500, 300], day_minutes=600, every_days=2)
    ([(2, 1), (2, 1), (1, 1), (1, 2)], 2)
    """
    room: list[float] = []  # of each working day, one tanker's after another's
    day_of = [0] * len(minutes)
    for row in sorted(range(len(minutes)), key=lambda row: -minutes[row]):
        length = minutes[row] * (1 - 1e-9)
        day_of[row] = next((day for day, left in enumerate(room) if length <= left), len(room))
        if day_of[row] < len(room):
            room[day_of[row]] -= length
        elif length <= day_minutes:
            room.append(day_minutes - length)
        else:
            room += [-1] * math.ceil(length / day_minutes)
    places = [(day % every_days + 1, day // every_days + 1) for day in day_of]
    return places, math.ceil(len(room) / every_days)
