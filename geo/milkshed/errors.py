"""The errors that Milkshed raises on purpose."""


class InputError(Exception):
    """Input that cannot be used. Each fault says where, what, and what to do."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


class RoadsNeededError(InputError):
    """The question goes beyond what was measured, and no roads are at hand."""


class ChangedOnDiskError(InputError):
    """Saving would overwrite a file that has changed since it was read."""


class PlanCheckError(RuntimeError):
    """A solver returned a plan that breaks the study's rules. This is a fault in Milkshed."""
