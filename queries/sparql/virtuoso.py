"""What Virtuoso accepts and SPARQL does not, with the standard spelling. Many published queries were written for it."""

import re
from collections.abc import Iterator

from unioncat.queries.sparql.operands import AGGREGATES

_OPAQUE = re.compile(
    r'''"""(?:\\.|[^\\])*?"""|"(?:\\.|[^"\\\n])*+"|'(?:\\.|[^'\\\n])*+'|<[^<>\s]*+>|#[^\n]*''', re.DOTALL
)
_WORD = r"(?<![\w?$:.@-])"
_AGGREGATE = re.compile(rf"{_WORD}(?:{'|'.join(sorted(AGGREGATES))})\s*\(", re.IGNORECASE)
_SPELLINGS = tuple(
    (re.compile(pattern, re.IGNORECASE), advice)
    for pattern, advice in (
        (_WORD + r"bif:contains\b", 'write ?book uc:matches "words", or FILTER(CONTAINS(?text, "word"))'),
        (
            _WORD + r"(?:bif|sql):(?!contains\b)\w+",
            "use a standard function, such as SUBSTR, STRLEN, LCASE, CONCAT or GROUP_CONCAT",
        ),
        (_WORD + r"DEFINE(?=\s+\w+:)", "leave the line out; inference needs no switch here"),
        (_WORD + r"OPTION(?=\s*\()", "leave it out; for TRANSITIVE write a path, such as skos:broader+"),
        (_WORD + r"LIKE(?=\s)", 'write CONTAINS(?text, "word"), STRSTARTS or REGEX'),
        (_WORD + r"AND(?=[\s(])", "write &&"),
        (_WORD + r"OR(?=[\s(])", "write ||"),
        (_WORD + r"COUNT\s+DISTINCT\s+[?$]\w+", "write (COUNT(DISTINCT ?x) AS ?count)"),
        (_WORD + r"(?:ASC|DESC)\s+[?$]\w+", "put the variable in brackets, as in DESC(?x)"),
        (_WORD + r"(?:ORDER|GROUP)\s+BY\s+(?:(?:ASC|DESC)\s*)?\d+", "name the variable, as in ORDER BY DESC(?count)"),
        (_WORD + r"(?:LIMIT|OFFSET)\s+\d+\s+(?:ORDER|GROUP)\s+BY", "write GROUP BY, ORDER BY and LIMIT in that order"),
        (r"(?<=[\w>)])\{\s*\d+\s*(?:,\s*\d*\s*)?\}", "write the path with +, * or ?, or spell it out as p/p?"),
    )
)
_SELECT = re.compile(rf"(?i){_WORD}SELECT\b(?:\s+(?:DISTINCT|REDUCED)\b)?([^{{}}]*?)(?={_WORD}(?:WHERE|FROM)\b|\{{)")
_IN_SELECT = re.compile(rf"(?i)(?P<comma>,)|{_WORD}(?P<call>[A-Z][\w:]*\(\s*\))|{_WORD}(?P<name>AS)\b")
_CLAUSE_END = re.compile(r"[{}]|" + _WORD + r"GROUP\b", re.IGNORECASE)
_LONGEST = 20_000  # characters; some patterns are quadratic in a text that is made for it


def in_dialect(text: str) -> tuple[int, str] | None:
    """The place of the first such spelling in a query that the engine refused, and what to write instead."""
    if len(text) > _LONGEST:
        return None
    bare = _OPAQUE.sub(lambda found: (" " if found[0][0] == "#" else "_") * len(found[0]), text)
    faults = [
        (found.start(), f"`{' '.join(text[slice(*found.span())].split())[:40]}` is Virtuoso's own SPARQL: {advice}")
        for pattern, advice in _SPELLINGS
        if (found := pattern.search(bare)) and not re.search(rf"(?i)PREFIX\s+{re.escape(found[0][:4])}", bare)
    ]
    return min([*faults, *_in_selects(text, bare)], default=None)


def _in_selects(text: str, bare: str) -> Iterator[tuple[int, str]]:
    for select in _SELECT.finditer(bare):
        start, outline = select.start(1), _outline(select[1])
        if fault := _IN_SELECT.search(outline):
            written = text[start + fault.start() : start + fault.end()][:80]
            named = re.match(r"(?i)\s*AS\s+([?$]\w+)", outline[fault.end() :])
            name = named[1] if named else "?n"
            advice = {
                "comma": "only Virtuoso allows commas between the variables of a SELECT: leave them out",
                "call": f"only Virtuoso allows this without brackets and a name: write ({written} AS {name})",
                "name": "only Virtuoso allows AS outside brackets: write (?x AS ?y)",
            }
            yield start + fault.start(), advice[fault.lastgroup or ""]
        elif (names := re.findall(r"[?$]\w+", outline)) and _lacks_grouping(bare, select):
            yield select.start(), f"only Virtuoso groups by itself: add GROUP BY {' '.join(names)} after the WHERE"


def _outline(clause: str) -> str:
    """With what stands in brackets blanked, and no space before a function's bracket."""
    level, kept = 0, []
    for letter in clause:
        level -= letter == ")"
        kept.append(" " if level > 0 else letter)
        level += letter == "("
    return re.sub(r"(?<![\w?$:])([A-Za-z][\w:]*)( +)\(", r"\1(\2", "".join(kept))


def _lacks_grouping(bare: str, select: re.Match[str]) -> bool:
    level = 0
    for found in _CLAUSE_END.finditer(bare, select.end()):
        level += {"{": 1, "}": -1}.get(found[0], 0)
        if level < 0:
            break
        if level == 0 and len(found[0]) > 1:
            return False
    return bool(_AGGREGATE.search(select[1]))
