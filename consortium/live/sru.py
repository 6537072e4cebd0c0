"""Asks a member's SRU server, and learns from its explain record and its diagnostics how it wants to be asked."""

import re
import time
from collections.abc import Iterable
from dataclasses import replace
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from lxml import etree

from unioncat.consortium.live import cql, sru_profiles
from unioncat.consortium.live.fetching import NoAnswer, fetch
from unioncat.consortium.live.sru_profiles import Explained, SruProfile
from unioncat.queries.search import Query
from unioncat.store.admin.addresses import Address

_RESPONSE = re.compile(rb"(?s)(?:\xef\xbb\xbf)?\s*(?=<).{0,2000}?<(?:[\w.-]+:)?searchRetrieveResponse\b")
_DIAGNOSTICS = re.compile(rb"(?s)<((?:[\w.-]+:)?diagnostics)[\s>].*?</\1\s*>")
_REMEMBERED_SECONDS = 3600
_MOST_CHANGES = 8  # for one search

# Numbers in info:srw/diagnostic/1/.
_HARMLESS = (0, 61)  # Sudoc's "no error"; and "first record out of range", from a server that found nothing
_VERSION, _INDEX, _RELATION, _SCHEMA = (5,), (15, 16), (19, 22, 24), (66, 67)
# What is tried when a server refuses the one before. In Zebra and Alma, = is a phrase.
_WORD_RELATIONS, _PHRASE_RELATIONS, _VERSIONS = ("=", "all"), ("adj", "=", "all"), ("1.2", "1.1", "2.0")
# What the standard context sets have besides the usual index.
_OTHER_INDEXES = {
    "any": ("cql.anywhere", "dc.any", "bath.any"),
    "title": ("bath.title",),
    "name": ("dc.author", "bath.name"),
    "subject": ("bath.subject",),
    "isbn": ("dc.isbn", "dc.identifier"),
    "issn": ("dc.issn", "dc.identifier"),
    "id": ("rec.identifier",),
}

_learnt: dict[Address, tuple[float, SruProfile, Explained]] = {}


class SruRefusal(NoAnswer):
    def __init__(self, number: int | None, words: str) -> None:
        self.number = number
        super().__init__(f"it answers with an SRU diagnostic: {words}")


class SruClient:
    """For one search, or one test. What it learns is kept for later ones in this process."""

    def __init__(self, address: Address, deadline: float) -> None:
        self._address, self._deadline = address, deadline
        self.has_answered = False
        if (learnt := _learnt.get(address)) and learnt[0] > time.monotonic():
            self._until, self.profile, self.listed = learnt
        else:
            known = sru_profiles.known(address)
            self.listed = Explained() if known else self._explain()
            self.profile = sru_profiles.as_registered(known or sru_profiles.nearest(self.listed), address)
            self._until = time.monotonic() + _REMEMBERED_SECONDS

    def search(self, query: Query, limit: int) -> bytes:
        """The response, less a harmless diagnostic."""
        tried = [self.profile]
        while True:
            try:
                body = self._retrieve(cql.written(query, self.profile), limit)
            except SruRefusal as refusal:
                changed = sru_profiles.as_registered(self._changed(refusal, query, tried), self._address)
                if changed in tried or len(tried) > _MOST_CHANGES:
                    raise
                tried.append(changed)
                self.profile = changed
            else:
                _learnt[self._address] = self._until, self.profile, self.listed
                return body

    def _explain(self) -> Explained:
        """A server that gives no explain record, or is slow to, may still answer searches."""
        deadline = time.monotonic() + (self._deadline - time.monotonic()) / 3
        url = self._url({"operation": "explain"})
        try:
            response = _parsed(fetch(url, deadline=deadline).body)
        except NoAnswer:
            return Explained()
        packed = response.findtext(".//{*}recordData") or ""
        return sru_profiles.explained(_parsed(packed.strip().encode()) if packed.strip() else response)

    def _changed(self, refusal: SruRefusal, query: Query, tried: list[SruProfile]) -> SruProfile:
        """The profile to try next; the same one if the refusal suggests nothing."""
        profile = self.profile
        if refusal.number in _VERSION:
            return replace(profile, version=_untried(_VERSIONS, [each.version for each in tried]))
        if refusal.number in _SCHEMA:
            return replace(profile, schema=_untried(sru_profiles.SCHEMAS, [each.schema for each in tried]))
        if refusal.number in _INDEX:
            return replace(profile, indexes={**profile.indexes, **{use: self._index(use) for use in cql.uses(query)}})
        if refusal.number in _RELATION:
            looser = replace(profile, phrase=_untried(_PHRASE_RELATIONS, [each.phrase for each in tried]))
            if cql.written(query, looser) != cql.written(query, profile):
                return looser
            return replace(profile, word=_untried(_WORD_RELATIONS, [each.word for each in tried]))
        return profile

    def _index(self, use: str) -> str:
        """The first that the server does not refuse. A diagnostic need not say which of a query's indexes it means."""
        usual = sru_profiles.named("standard").indexes[use]
        choices = (self.profile.indexes[use], *self.listed.named_for(use), usual, *_OTHER_INDEXES.get(use, ()))
        for index in dict.fromkeys(filter(None, choices)):
            try:
                self._retrieve(f'{index} {self.profile.word} "1999"', 0)
            except SruRefusal as refusal:
                if refusal.number in _INDEX:
                    continue
            return index
        return ""

    def _retrieve(self, text: str, limit: int) -> bytes:
        asked = {"version": self.profile.version, "recordSchema": self.profile.schema}
        asked |= {"operation": "searchRetrieve", "maximumRecords": str(limit), "query": text}
        body = fetch(self._url(asked), deadline=self._deadline).body
        if not _RESPONSE.match(body):
            raise NoAnswer("its answer is not an SRU response")
        self.has_answered = True
        if b"diagnostic" not in body:
            return body
        response = _parsed(body)
        has_records = any(each.find("{*}diagnostic") is None for each in response.iter("{*}recordData"))
        for diagnostic in () if has_records else response.iter("{*}diagnostic"):
            number = re.search(r"/1/(\d{1,4})$", diagnostic.findtext("{*}uri", "").strip())
            if not (number and int(number[1]) in _HARMLESS):
                words = " ".join(word for part in diagnostic for word in (part.text or "").split())
                raise SruRefusal(int(number[1]) if number else None, words)
        return _DIAGNOSTICS.sub(b"", body)

    def _url(self, asked: dict[str, str]) -> str:
        """The registered address keeps its own parameters."""
        url = urlsplit(self._address.url)
        parameters = {"version": "1.1"} | dict(parse_qsl(url.query)) | asked
        return url._replace(query=urlencode(parameters, quote_via=quote), fragment="").geturl()


def _untried(choices: Iterable[str], tried: list[str]) -> str:
    return next((choice for choice in choices if choice not in tried), tried[-1])


def _parsed(body: bytes) -> etree._Element:
    """As much as can be read of it."""
    try:
        found = etree.fromstring(body.lstrip(), etree.XMLParser(resolve_entities=False, recover=True))
    except etree.XMLSyntaxError:
        found = None
    return etree.Element("nothing") if found is None else found
