"""Changes to a query's text. All else stays as the asker wrote it, comments included."""

import re
from bisect import bisect_left

from unioncat.queries.sparql.algebra import Span
from unioncat.queries.sparql.tokens import Token

_COMMENT = re.compile(r"#[^\r\n]*")


class Edits:
    """Replacements of spans of a query's text, applied together at the end."""

    def __init__(self, text: str, tokens: list[Token]) -> None:
        self.text, self._tokens = text, tokens
        self.made: list[tuple[Span, str]] = []

    def replace(self, span: Span, new: str) -> None:
        self.made.append((span, new))

    def insert(self, at: int, new: str) -> None:
        self.made.append(((at, at), new))

    def applied(self) -> str:
        text, pieces, at = self.text, [], 0
        for (start, end), new in sorted(self.made, key=lambda edit: edit[0]):
            # Tokens may touch; a space keeps new text from running into its neighbours.
            before, after = (" " if text[p : p + 1].strip() else "" for p in (start - 1, end))
            pieces += [text[at:start], before, *self._comments(start, end), new, after]
            at = end
        return "".join(pieces) + text[at:]

    def _comments(self, start: int, end: int) -> list[str]:
        if "#" not in self.text[start:end]:
            return []
        first, last = (bisect_left(self._tokens, place, key=lambda token: token.start) for place in (start, end))
        gaps = ((self._tokens[at].end, self._tokens[at + 1].start) for at in range(first, last - 1))
        return [comment + "\n" for gap in gaps for comment in _COMMENT.findall(self.text, *gap)]
