"""Relator codes and terms as the roles of the data model."""

import re
from collections.abc import Iterable
from functools import lru_cache

from unioncat.loader.mapping.cleaning import letters
from unioncat.loader.mapping.code_lists import entries, rows
from unioncat.ontology.properties import MANIFESTATION_ROLES, WORK_ROLES

NO_CREDIT = "none"
ROLES = tuple(row[0] for row in rows("roles") if row[0] != NO_CREDIT)

_BY_RELATOR = {letters(relator): role for role, *cells in rows("roles") for cell in cells for relator in entries(cell)}
_AND = re.compile(r",|،|;|&| and | et | und | و")


@lru_cache(maxsize=4096)
def roles_of(relators: tuple[str, ...], default: str) -> tuple[str, ...]:
    """The roles that codes, terms or relator IRIs state; empty if they state only such as "donor"."""
    found = []
    for relator in relators:
        relator = relator.rstrip("/ .").rpartition("/")[2] if "://" in relator else relator
        parts = [relator] if letters(relator) in _BY_RELATOR else _AND.split(relator)
        found += [_BY_RELATOR.get(key, "") for part in parts if (key := letters(part))]
    roles = most_exact(role for role in found if role and role != NO_CREDIT)
    return roles or (() if NO_CREDIT in found else (default,))


def most_exact(roles: Iterable[str]) -> tuple[str, ...]:
    """Without `creator` or `contributor` where another role says more."""
    found = tuple(dict.fromkeys(roles))
    redundant = {"contributor"} if set(found) - {"contributor", *MANIFESTATION_ROLES} else set()
    redundant |= {"creator"} if set(found).intersection(WORK_ROLES) - {"creator"} else set()
    return tuple(role for role in found if role not in redundant)
