"""Finds the headings that the records of one manifestation give for one agent."""

from itertools import combinations

from unioncat.loader.matching.headings.near_names import ties
from unioncat.loader.pipeline.derive.match_keys import heading_id, unpacked
from unioncat.store.ledger.ties import HeadingTie, MergedRecords

# More ways of crediting one book than this, or more names in one record, add nothing but time.
_MOST = 12


def name_ties(batch: list[MergedRecords]) -> list[HeadingTie]:
    found = set()
    for manifestation, packed in batch:
        credits = (unpacked(one).credits[:_MOST] for one in packed)
        distinct = list(dict.fromkeys(tuple(dict.fromkeys(credit.heading for credit in each)) for each in credits))
        for ours, theirs in combinations(distinct[:_MOST], 2):
            for pair in ties(ours, theirs):
                found.add(HeadingTie(manifestation, *sorted(map(heading_id, pair))))
    return sorted(found)
