"""Every state that the study has been in, for undo and redo."""

from dataclasses import dataclass, field
from typing import NamedTuple

from milkshed import Plan, Study
from milkshed_app.workbench.state.scene_json import SceneJson

STATES_KEPT = 200
RESULTS_KEPT = 12
"""States this near the present keep their plan and scene, so that undo is instant."""


class Scenario(NamedTuple):
    name: str
    study: Study


@dataclass(eq=False)
class State:
    """A study, and what has been worked out from it so far."""

    study: Study
    label: str = ""
    """The edit that led here, such as "Close Pöide"."""
    scenario: Scenario | None = None
    """The scenario that it was last opened from or kept as."""
    recovered: bool = False
    """Whether it stems from unsaved work that was brought back."""
    plan: Plan | None = None
    error: Exception | None = None
    colours: dict[str, str] = field(default_factory=dict)
    scene: SceneJson | None = None
    asked: set[str] = field(default_factory=set)
    """The layers that `scene` answers for: one that is absent there is empty."""
    season: str | None = None
    """The season that `scene` shows. None is the fullest."""

    def forget_results(self) -> None:
        self.plan, self.error, self.scene, self.asked = None, None, None, set()


class History:
    def __init__(self, study: Study) -> None:
        self.states = [State(study)]
        self._position = 0

    @property
    def current(self) -> State:
        return self.states[self._position]

    @property
    def previous(self) -> State | None:
        return self.states[self._position - 1] if self._position else None

    @property
    def following(self) -> State | None:
        return self.states[self._position + 1] if self._position + 1 < len(self.states) else None

    @property
    def past(self) -> list[State]:
        """From the oldest to the present."""
        return self.states[: self._position + 1]

    def push(self, state: State) -> None:
        self.states = [*self.past, state][-STATES_KEPT:]
        self._move_to(len(self.states) - 1)

    def step(self, by: int) -> bool:
        """Go back or forward, if there is a state to go to."""
        if exists := 0 <= self._position + by < len(self.states):
            self._move_to(self._position + by)
        return exists

    def _move_to(self, position: int) -> None:
        self._position = position
        for index, state in enumerate(self.states):
            if abs(index - position) > RESULTS_KEPT:
                state.forget_results()
