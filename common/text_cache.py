"""Caches for rules that turn one text into another, such as folding."""

from collections.abc import Callable

_LONGEST_KEPT = 100


class TextCache(dict[str, str]):
    """What a rule gives for each text. Folding is slow, so the results for short texts are kept."""

    def __init__(self, rule: Callable[[str], str], most: int = 100_000) -> None:
        self._rule, self._most = rule, most

    def __missing__(self, text: str) -> str:
        found = self._rule(text)
        if len(text) <= _LONGEST_KEPT:
            if len(self) > self._most:
                self.clear()
            self[text] = found
        return found


class WordCache(TextCache):
    def __call__(self, text: str) -> str:
        """Applies the rule to each word, and joins the results with spaces."""
        return " ".join(filter(None, map(self.__getitem__, text.split())))
