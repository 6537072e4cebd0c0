"""Progress reports from a load."""


class Progress:
    """Ignores every report; the command line overrides it with a progress bar."""

    def stage(self, name: str, total: int | None = None) -> None:
        """A stage begins. The total, if known, is in the units that `advance` counts."""

    def advance(self, amount: int) -> None:
        pass

    def note(self, message: str) -> None:
        """A message to show at once, rather than in the final report."""
