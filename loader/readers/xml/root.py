"""Telling XML from other text by its first bytes."""

import re

_ROOT = re.compile(rb"<([A-Za-z_][\w.-]*:)?([A-Za-z_][\w.-]*)(?:\s+[\w:.-]+\s*=|\s*/?>)")


def root_name(head: bytes) -> bytes | None:
    """The local name of the root element: empty if the XML does not get that far, and None if this is not XML."""
    head = head.lstrip()
    if not head.startswith(b"<"):
        return None
    declared = head.startswith((b"<?", b"<!"))
    bare = re.sub(rb"(?s)<!--.*?(?:-->|\Z)", b"", head)
    root = _ROOT.search(bare) if declared else _ROOT.match(bare)
    # N-Triples and Turtle may begin with < too.
    if root and not declared and re.match(rb"<[^\s>]*>\s+(?:a\s|<[a-z]+://|\w*:\w)", bare):
        return None
    return root[2] if root else b"" if declared else None
