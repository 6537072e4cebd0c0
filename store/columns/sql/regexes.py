"""Oxigraph's regular expressions (Rust's) in the dialect of DuckDB's (RE2), where \\w, \\d and \\s know only ASCII."""

import re

from unioncat.store.columns.sql.values import NotCompilable

_CLASSES = {
    "d": r"\p{Nd}",
    "s": r"\t-\r\x{85}\p{Z}",
    "w": r"\pL\pM\p{Nd}\p{Nl}\p{Pc}\x{200C}\x{200D}\x{24B6}-\x{24E9}"
    r"\x{1F130}-\x{1F149}\x{1F150}-\x{1F169}\x{1F170}-\x{1F189}",
}
_SAME_ESCAPE = r"\\[nrt!-/:;=?@\[-`{-~]|\\[pP]\{(?!C\})[A-Z][a-z]*\}|\\[pP][LMNPSZ]"
_PIECE = re.compile(
    rf"(?P<same>{_SAME_ESCAPE}|\(\?:|\{{[0-9]+(?:,[0-9]*)?\}}|[^\\\[({{])|(?P<group>\((?!\?))"
    rf"|\\(?P<class>[dswDSW])|\\u(?P<code>[0-9A-Fa-f]{{4}})"
    rf"|(?P<set>\[\^?+(?:{_SAME_ESCAPE}|\\[dsw]|\\u[0-9A-Fa-f]{{4}}|(?!&&|--|~~)[^\\\[\]])+\])"
)
_ESCAPE = re.compile(r"\\(u[0-9A-Fa-f]{4}|.)")
_GROUP_REFERENCE = re.compile(r"\$([0-9])(?![0-9A-Za-z_])")


def translated(pattern: str, flags: str, *, replacing: bool = False) -> str:
    if pattern.startswith("(?i)") and "q" not in flags:
        pattern, flags = pattern[4:], flags + "i"
    if not set(flags) <= set("ismq"):
        raise NotCompilable("a regular expression with other flags than i, s, m and q")
    if "q" in flags:
        pattern = re.sub(r"[!-/:;=?@\[-^`{-~]", r"\\\g<0>", pattern)
    before = after = ""
    # RE2's \b is of ASCII too. At either end of a test, next to a letter, a neighbour that is no letter says the same.
    if not replacing and re.match(r"\\b[^\W_](?![*?{])", pattern) and pattern[2].isalpha():
        before, pattern = f"(?:^|[^{_CLASSES['w']}])", pattern[2:]
    if not replacing and re.search(r"(?<!\\)(?<!\\[pP])[^\W_]\\b\Z", pattern) and pattern[-3].isalpha():
        after, pattern = f"(?:$|[^{_CLASSES['w']}])", pattern[:-2]
    modes = "".join(sorted(set(flags) - {"q"}))
    return (f"(?{modes})" if modes else "") + before + "".join(map(_piece, _pieces(pattern))) + after


def _pieces(pattern: str) -> list[re.Match[str]]:
    pieces = list(_PIECE.finditer(pattern))
    if sum(len(piece[0]) for piece in pieces) != len(pattern):
        raise NotCompilable("a regular expression that the two engines may read differently")
    return pieces


def _piece(piece: re.Match[str]) -> str:
    if letter := piece["class"]:
        return f"[{'^' * letter.isupper()}{_CLASSES[letter.lower()]}]"
    if piece["set"] and re.search(r"\\[dsw]-[^\]]|[^\[^\\]-\\[dsw]", piece[0]):
        raise NotCompilable("a range that ends in a class of characters")
    return _ESCAPE.sub(lambda e: f"\\x{{{e[1][1:]}}}" if e[1][1:] else _CLASSES.get(e[1], e[0]), piece[0])


def replacement(text: str, pattern: str) -> str:
    """With \\1 for $1."""
    groups = pattern.count("(") and sum(bool(piece["group"]) for piece in _pieces(pattern.removeprefix("(?i)")))
    written = _GROUP_REFERENCE.sub(lambda found: rf"\{found[1]}" if int(found[1]) <= groups else "$", text)
    if "\\" in text or "$" in written:
        raise NotCompilable("a replacement with an escape, or with a group that is not there")
    return written
