"""What a plan's lower bound proves, in words."""

import math

from milkshed.phrases import counted
from milkshed.planning.pins import given_that
from milkshed.stopping import Reason
from milkshed.study.settings.planning import PlanOptions

_UNPROVED = {"interrupt": "Interrupted", "time_limit": "Stopped at the time limit", None: "Not proved"}


def proof_words(
    options: PlanOptions, assumes: tuple[str, ...], gap: float, *, optimal: bool, stopped: Reason | None
) -> str:
    among = "" if options.plants is None else f" with {counted(options.plants, 'plant')}"
    among = among if options.sites is None else " with these sites"
    pinned = assumes[1:] if among else assumes  # the first clause says what `among` does
    claim = f"no plan{among} is more than {math.ceil(gap * 1e5) / 1e3:g}% cheaper"
    if optimal and gap <= 1.001e-6:
        claim = f"no cheaper plan{among} exists"
    words = f"{'Proved' if optimal else _UNPROVED[stopped]}: {claim}{given_that(pinned)}."
    if optimal and options.sites is not None:
        words += " Other sites may cost less."
    if pinned:
        words += f" Lifting {'that' if len(pinned) == 1 else 'one of those'} may lower the cost."
    return words
