"""What a load did."""

from dataclasses import asdict, dataclass, field
from typing import Any

# A report names this many of each thing; the counts are always whole, and the ledger keeps every set-aside record.
MOST_LISTED = 100


@dataclass(frozen=True)
class Rejection:
    """A record that was set aside."""

    file: str
    record: int
    position: str
    reason: str
    local_id: str | None = None

    def __str__(self) -> str:
        details = ", ".join(filter(None, (self.position, self.local_id and f"id {self.local_id}")))
        return f"{self.file}, record {self.record}{f' ({details})' if details else ''}: {self.reason}"


@dataclass
class LoadReport:
    """`read` is always `added + changed + unchanged + deleted - absent + rejected + duplicates`."""

    library: str
    files: list[str] = field(default_factory=list)
    read: int = 0
    added: int = 0
    changed: int = 0
    unchanged: int = 0
    deleted: int = 0
    rejected: int = 0
    duplicates: int = 0
    absent: int = 0  # of the deleted: those that a full export no longer has
    suppressed: int = 0  # of the added and changed: those that the public view hides
    dry_run: bool = False
    seconds: float = 0
    rejections: list[Rejection] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    stale: int = 0  # older than the version already loaded; a guarded load skips them, and counts them as unchanged
    unrelated: int = 0  # of the changed: those whose id now names another book

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)

    def __str__(self) -> str:
        names = ("added", "changed", "unchanged", "deleted", "rejected", "duplicates")
        counts = ", ".join(f"{getattr(self, name):,} {name}" for name in names)
        hidden = f" ({self.suppressed:,} suppressed from public view)" if self.suppressed else ""
        stale = f" ({self.stale:,} stale)" if self.stale else ""
        return f"{self.library}: {counts}{hidden}{stale}{' (dry run: nothing was changed)' if self.dry_run else ''}"


class Repairs:
    """Gathers the warnings about single records, so that one fault in ten thousand records is one line."""

    def __init__(self) -> None:
        self._found: dict[str, tuple[str, int]] = {}
        self._more = 0

    def add(self, what: str, where: str) -> None:
        if what in self._found or len(self._found) < MOST_LISTED:
            first, count = self._found.get(what, (where, 0))
            self._found[what] = first, count + 1
        else:
            self._more += 1

    def lines(self) -> list[str]:
        lines = [
            f"{where}{f' and {count - 1:,} more' if count > 1 else ''}: {what}"
            for what, (where, count) in self._found.items()
        ]
        return [*lines, f"{self._more:,} more warnings"] if self._more else lines
