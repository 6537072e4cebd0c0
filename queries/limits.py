"""What one query may use."""

from dataclasses import dataclass

MB = 1 << 20


@dataclass(frozen=True)
class Limits:
    """Time and memory can be held only in a worker. A size of None is no limit."""

    seconds: float = 30
    memory_bytes: int = 1024 * MB
    query_bytes: int | None = MB
    result_bytes: int | None = 64 * MB
    services: frozenset[str] = frozenset()


# For those who run a query in their own process, on their own machine.
UNLIMITED = Limits(query_bytes=None, result_bytes=None)
