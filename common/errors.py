"""The root of every error that a user is meant to read. It lives in the lowest layer so that all can raise it."""


class UnioncatError(Exception):
    """Something that the user can mend; the message names the cause and, where there is one, the cure."""
