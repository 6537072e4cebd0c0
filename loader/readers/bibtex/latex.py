"""LaTeX as BibTeX fields hold it, to and from plain text."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

from bibtexparser.middlewares.names import parse_single_name_into_parts, split_multiple_persons_names
from pylatexenc import latex2text, latexwalker, macrospec  # type: ignore[import-untyped,unused-ignore]

_ESCAPES = {
    **{c: "\\" + c for c in "&%$#_"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    # BibTeX counts braces even after a backslash, so a lone \{ would swallow the entries that follow.
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
    "`": r"\textasciigrave{}",
}
_SYMBOLS = {"textbraceleft": "{", "textbraceright": "}", "textasciitilde": "~", "textasciicircum": "^"}
_SYMBOLS |= {"textasciigrave": "`", "TeX": "TeX", "LaTeX": "LaTeX", "BibTeX": "BibTeX", "slash": "/", "-": ""}
_NAME_PART = re.compile(r"([\w-]+)\s*=\s*((?:\{[^{}]*\}|[^,])*)")
_MARKUP = re.compile(r"[\\$]")


class _Inert(latex2text.LatexNodes2Text):  # type: ignore[misc]
    def read_input_file(self, fn: str) -> str:
        return ""

    def macro_node_to_text(self, node: Any) -> str:
        # An author's own command (\ReX) stands for a name; an unknown one in lower case (\cal) only sets a style.
        if self.latex_context.get_macro_spec(node.macroname) is None and not node.macroname.islower():
            return str(node.macroname) if node.macroname.isalpha() else ""
        return str(super().macro_node_to_text(node))


@cache
def _converter() -> tuple[_Inert, object]:
    reading = latexwalker.get_default_latex_context_db()
    reading.add_context_category("bibtex", prepend=True, macros=[macrospec.MacroSpec("href", "{{")])
    writing = latex2text.get_default_latex_context_db()
    macros = [latex2text.MacroTextSpec(name, text) for name, text in _SYMBOLS.items()]
    macros += [latex2text.MacroTextSpec("href", "%(2)s"), latex2text.MacroTextSpec("url", "%s")]
    macros += [latex2text.MacroTextSpec("today", "")]  # a record must read the same tomorrow
    writing.add_context_category("bibtex", prepend=True, macros=macros)
    return _Inert(latex_context=writing), reading


@lru_cache(maxsize=8192)
def plain(latex: str) -> str:
    if _MARKUP.search(latex):
        text = _converted(latex)
    else:  # most fields; a hundred times quicker
        text = latex.replace("---", "—").replace("--", "–").replace("``", "“").replace("''", "”")
        text = text.replace("{", "").replace("}", "").replace("~", " ")
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _converted(latex: str) -> str:
    # People type a bare % or & and mean the character, and one $ is a price.
    latex = re.sub(r"(?<!\\)([%&#$])" if latex.count("$") == 1 else r"(?<!\\)([%&#])", r"\\\1", latex)
    converter, context = _converter()
    try:
        text: str = converter.latex_to_text(latex, latex_context=context)
    except Exception:  # pylatexenc fails in many ways on a command that lacks its arguments
        return re.sub(r"\\[a-zA-Z]+|[\\{}]", "", latex)
    return re.sub("ı(?=[\u0300-\u036f])", "i", text)


def escaped(text: str) -> str:
    return re.sub(r"(?<=-)(?=-)|(?<=')(?=')", "{}", "".join(_ESCAPES.get(c, c) for c in " ".join(text.split())))


def names(latex: str) -> list[tuple[str, bool]]:
    """Each name of a list as "von Last, First, Jr", and whether braces mark it as a body's name."""
    found = []
    for name in split_multiple_persons_names(latex):
        if name.lower().strip("{}.") in ("others", "et al"):
            continue
        if extended := _extended(name):
            found.append((extended, False))
            continue
        parts = parse_single_name_into_parts(name, strict=False)
        pieces = [plain(" ".join(words)) for words in (parts.von + parts.last, parts.first, parts.jr)]
        braced = bool(re.fullmatch(r"\{(?!\\).*\}", name)) and not (parts.first or parts.von)
        found.append((", ".join(filter(None, pieces)) if _is_inverted(name, pieces[0]) else plain(name), braced))
    return [(name, braced) for name, braced in found if name]


def _extended(name: str) -> str:
    """BibLaTeX's "family=Orwin, given=Petra, prefix=van"."""
    parts = {key.lower(): plain(value).strip('"') for key, value in _NAME_PART.findall(name)}
    surname = " ".join(filter(None, (parts.get("prefix"), parts.get("family"))))
    return ", ".join(filter(None, (surname, parts.get("given"), parts.get("suffix"))))


def _is_inverted(name: str, surname: str) -> bool:
    """BibTeX finds the surname by capital letters, which says nothing in a script that has none."""
    return "," in name or surname.lower() != surname.upper()
