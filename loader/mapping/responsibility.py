"""Roles that a statement of responsibility gives to names whose access points have no relator."""

import re
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from unioncat.common.folding import fold, words
from unioncat.loader.mapping.code_lists import entries, rows
from unioncat.loader.model.description import Credit

_ROLES = {fold(word): role for role, cell in rows("role_words") for word in entries(cell) if role}
_LINKING = frozenset(fold(word) for role, cell in rows("role_words") for word in entries(cell) if not role)
_STATEMENTS = re.compile("[;؛]")


def with_stated_roles(credits: Sequence[Credit], statements: Sequence[str]) -> list[Credit]:
    """ "translated by Jane Doe" makes a translator of the contributor Doe, Jane."""
    vague = [credit for credit in credits if credit.roles == ("contributor",) and credit.heading.kind == "Person"]
    named = [pair for statement in statements for pair in _roles_and_names(statement)] if vague else []
    if not named:
        return list(credits)
    return [replace(c, roles=_roles_of(c, named) or c.roles) if c in vague else c for c in credits]


def _roles_and_names(statement: str) -> Iterator[tuple[list[str], list[str]]]:
    """Each run of role words, with the words that follow it up to the next run or semicolon."""
    for part in _STATEMENTS.split(statement):
        roles: list[str] = []
        following: list[str] = []
        for word in fold(part).split():
            role = _ROLES.get(word) or (word[0] == "و" and _ROLES.get(word[1:]))
            if role and sum(w not in _LINKING for w in following) > 1:  # a name has come between
                yield roles, following
                roles = []
            if role:
                roles, following = [*roles, role], []
            elif roles:
                following.append(word)
        if roles:
            yield roles, following


def _roles_of(credit: Credit, named: Sequence[tuple[list[str], list[str]]]) -> tuple[str, ...]:
    """The roles before every word of the surname, and the start of a forename."""
    found: list[str] = []
    for name in (credit.heading.name, *credit.heading.other_scripts):
        surname, _, forenames = name.replace("،", ",").partition(",")
        wanted, initial = set(words(surname)), "".join(words(forenames))[:1]
        for roles, following in named:
            stated = set(words(" ".join(following)))
            if wanted and wanted <= stated and (not initial or any(word[0] == initial for word in stated - wanted)):
                found += roles
    return tuple(dict.fromkeys(role for role in found if role not in ("author", "contributor")))
