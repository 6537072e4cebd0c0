"""The one data model that every format is mapped to and written from.

Property, role, relation and kind names are local names in `uc:`. Text is NFC, without ISBD punctuation.
"""

from typing import Literal

from msgspec import Struct

from unioncat.loader.model.source import Kind

HeadingKind = Literal["Person", "CorporateBody", "Family", "Concept", "Place"]


class Heading(Struct, frozen=True, array_like=True, gc=False, cache_hash=True):
    """A name or subject as one record gives it. Equal headings are stored and resolved once."""

    kind: HeadingKind
    name: str  # "Twain, Mark"; a subject with its subdivisions, "Arabic poetry -- History"
    dates: str = ""
    qualifier: str = ""  # a person's numeration and titles (1XX $b $c)
    other_scripts: tuple[str, ...] = ()  # the same name from 880
    ids: tuple[str, ...] = ()  # what identifies it: IRIs, or "local:LIBRARY:NUMBER" for a library's own numbers
    scheme: str = ""  # a subject's thesaurus: "lcsh", "rameau"
    broader: tuple["Heading", ...] = ()  # from an authority record, or a subject less its subdivisions
    # The next six come from authority records alone.
    authorised: bool = False
    variants: tuple[str, ...] = ()  # see-from forms, each with its dates if it has them
    narrower: tuple["Heading", ...] = ()
    related: tuple["Heading", ...] = ()
    close_matches: tuple[str, ...] = ()  # IRIs of near equivalents, never evidence of identity
    see_also: tuple[str, ...] = ()  # IRIs of pages about it, never evidence of identity
    fuller_form: str = ""  # a person's initials spelt out; it tells namesakes apart and is no part of any key


class Credit(Struct, frozen=True, array_like=True, gc=False):
    """An agent's part in a resource."""

    heading: Heading
    roles: tuple[str, ...]  # at least one; `creator` or `contributor` where the record is no more exact
    main: bool = False  # the main entry


class Holding(Struct, frozen=True, array_like=True, gc=False):
    """One copy."""

    values: dict[str, list[str]]  # Item properties: callNumber, location, ...
    copy_id: str = ""  # the library's own item number or barcode; it keeps the Item's key steady and is not published


class Link(Struct, frozen=True, array_like=True, gc=False):
    """A relationship that the record states to another resource, by identifier, by name or by both."""

    relation: str
    title: str = ""
    creator: Heading | None = None
    ids: tuple[str, ...] = ()  # "oclc:N", "lccn:N", "isbn:N", "issn:N" as in `values`, or "local:LIBRARY:001"


class Description(Struct, frozen=True, array_like=True, gc=False):
    """What one record says, after the public view."""

    kind: Kind = "bibliographic"
    values: dict[str, list[str]] = {}  # the Manifestation's properties; no list is empty, 880 values come last
    year: int | None = None  # Gregorian
    types: tuple[str, ...] = ()  # subclasses of Manifestation: Book, Serial, ...
    level: str = "m"  # as MARC 21 leader/07: m monograph, s serial, a or b component part, c collection, i integrating
    languages: tuple[str, ...] = ()  # MARC codes
    original_languages: tuple[str, ...] = ()  # of a translation
    uniform_titles: tuple[str, ...] = ()  # 130, 240, UNIMARC 500, with part number and name; one per script
    nonfiling: int = 0  # how many characters at the start of the first title are an article
    credits: tuple[Credit, ...] = ()
    subjects: tuple[Heading, ...] = ()
    links: tuple[Link, ...] = ()
    holdings: tuple[Holding, ...] = ()
    host_id: str = ""  # a holdings record's bibliographic record (004)
    heading: Heading | None = None  # what an authority record establishes
    source_iri: str = ""  # the IRI under which a member's RDF described it
    isbn_qualifiers: tuple[tuple[str, str], ...] = ()  # an ISBN and the words beside it: "v. 1", "set"
    declared: dict[str, list[str]] = {}  # by IRI, the values of properties outside `uc:`: subfields, an operator's own
    copies_gone: bool = False  # every copy that it lists is withdrawn, lost or suppressed

    def first(self, name: str) -> str:
        found = self.values.get(name)
        return found[0] if found else ""
