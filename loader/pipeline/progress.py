"""How a load tells of its progress."""


class Progress:
    """Hears nothing; the command line overrides it with a progress bar."""

    def stage(self, name: str, total: int | None = None) -> None:
        """A stage begins. The total, if known, is in the units that `advance` counts."""

    def advance(self, amount: int) -> None:
        pass

    def note(self, message: str) -> None:
        """Something that the user should hear now, not at the end."""
