"""Carries staff decisions over to a record's new id, when one load removes a book and brings it back renumbered."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from unioncat.loader.model.description import Description
from unioncat.loader.pipeline.derive.match_keys import unpacked
from unioncat.loader.pipeline.report import MOST_LISTED, LoadReport
from unioncat.store.ledger import changes, decisions
from unioncat.store.ledger.database import Db
from unioncat.store.ledger.packing import unpack


def follow_decisions(db: Db, displaced: Sequence[int], report: LoadReport) -> None:
    """`displaced` are the records whose id now names another book. This runs between applying and deriving."""
    if not (report.deleted or displaced):
        return
    leaving = changes.leaving(db, decisions.decided(db), displaced)
    if not leaving:
        return
    arrivals = defaultdict(list)
    for record, sort, description, data in changes.arriving(db, {row[2] for row in leaving}, displaced):
        arrivals[sort].append((record, unpacked(description), unpack(data)))
    found = {record: _successor(name, unpacked(was), arrivals[sort]) for record, name, sort, was in leaving}
    claims = Counter(found.values())
    moves = {old: new for old, new in found.items() if new is not None and claims[new] == 1}
    void = {record: name for record, name, _, _ in leaving if record not in moves}
    decisions.forget(db, void.keys() & set(displaced))
    decisions.follow(db, moves)
    if moves:
        report.warnings.append(f"staff decisions followed {len(moves):,} records to their new ids")
    if void:
        names = ", ".join(list(void.values())[:MOST_LISTED])
        report.warnings.append(
            f"staff decisions on {len(void):,} records are void, as these are gone or now name other books: {names}"
        )


def _successor(local_id: str, was: Description, arrivals: list[tuple[int, Description, bytes]]) -> int | None:
    """The one new record that is this one. Among twins, it is the one that cites the old id or has the same copies."""
    cited = re.compile(rb"(?<![0-9A-Za-z])%s(?![0-9A-Za-z])" % re.escape(local_id.encode()))

    def likeness(now: Description, data: bytes) -> tuple[bool, ...]:
        return now.values == was.values, bool(cited.search(data)), now.holdings == was.holdings

    ranked = sorted(((likeness(now, data), record) for record, now, data in arrivals), reverse=True)
    return ranked[0][1] if len(ranked) == 1 or (ranked and ranked[0][0] > ranked[1][0]) else None
