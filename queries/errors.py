"""What can go wrong with a query. These cross from a worker to the server, so each is made from its `args` alone."""

from unioncat.common.errors import UnioncatError


class BadQuery(UnioncatError):
    """The engine cannot read or run it."""


class BadSyntax(BadQuery):
    def __init__(self, cause: str, line: int, column: int) -> None:
        super().__init__(cause, line, column)
        self.cause, self.line, self.column = cause, line, column

    def __str__(self) -> str:
        return f"syntax error at line {self.line}, column {self.column}: {self.cause}"


class BadParameter(UnioncatError):
    def __init__(self, name: str, cause: str) -> None:
        super().__init__(name, cause)
        self.name, self.cause = name, cause

    def __str__(self) -> str:
        return f"parameter {self.name}: {self.cause}"


class QueryTooLong(UnioncatError):
    pass


class QueryTooDeep(BadQuery):
    pass


class ServiceRefused(UnioncatError):
    pass


class ServiceFailed(UnioncatError):
    pass


class UnfitFormat(UnioncatError):
    """Rows were asked for in a graph's format, or the reverse."""


class ResultTooLarge(UnioncatError):
    pass


class OutOfMemory(UnioncatError):
    pass


class OutOfTime(UnioncatError):
    pass


class NotNow(UnioncatError):
    """The same request may well succeed in a moment."""


class WorkerLost(UnioncatError):
    pass


class Declined(Exception):
    """Why the external store is not the one to answer. The embedded graph then does, so no asker sees this raised."""
