"""One record's XML made well formed, where what was meant is certain. No entity is ever looked up or expanded."""

import re

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_AMPERSAND = re.compile(
    r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(#[0-9]{1,8};|#x[0-9A-Fa-f]{1,8};|[A-Za-z_][\w.-]{0,40};)?", re.DOTALL
)
_LOOSE_BRACKET = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<(?![A-Za-z_/!?])", re.DOTALL)
_PREFIX = re.compile(r"[<\s]([A-Za-z_][\w.-]{0,40}):[\w.-]+(?=[\s=/>])")
_BUILT_IN = ("amp;", "lt;", "gt;", "quot;", "apos;")


def mended(text: str, warnings: list[str]) -> str:
    """Without control characters, with bare & and < escaped, HTML's entities spelled out and prefixes declared."""
    if _CONTROL.search(text):
        warnings.append("control characters that XML forbids were read as spaces")
        text = _CONTROL.sub(" ", text)
    escaped = _AMPERSAND.sub(lambda match: _reference(match, warnings), text)
    escaped = _LOOSE_BRACKET.sub(lambda match: "&lt;" if match[0] == "<" else match[0], escaped)
    if escaped != text:
        warnings.append("characters that were not properly escaped in the XML were mended")
    name = re.match(r"\s*<[^\s/>]+", escaped)
    prefixes = {prefix for prefix in _PREFIX.findall(escaped) if prefix not in ("xml", "xmlns")}
    undeclared = [prefix for prefix in sorted(prefixes)[:50] if f"xmlns:{prefix}" not in escaped]
    if name is None:
        return escaped
    return name[0] + "".join(f' xmlns:{prefix}="urn:x-undeclared"' for prefix in undeclared) + escaped[name.end() :]


def _reference(match: re.Match[str], warnings: list[str]) -> str:
    from html.entities import html5

    name = match[1]
    if match[0].startswith("<") or name in _BUILT_IN:
        return match[0]
    if name is None:
        return "&amp;"
    if name.startswith("#"):
        point = int(name[2:-1], 16) if name[1] == "x" else int(name[1:-1])
        if point < 0x110000 and not 0xD800 <= point < 0xE000 and not _CONTROL.match(chr(point)):
            return match[0]
        warnings.append("control characters that XML forbids were read as spaces")
        return " "
    if name in html5:
        return "".join(f"&#{ord(character)};" for character in html5[name])
    warnings.append(f"the entity &{name} was kept as written: entities are never expanded")
    return f"&amp;{name}"
