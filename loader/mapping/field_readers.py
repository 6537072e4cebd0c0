"""Turning a rule into a function that reads a field."""

from collections.abc import Callable, Collection
from difflib import get_close_matches
from typing import Any

from unioncat.common import identifiers
from unioncat.loader.mapping import headings, links
from unioncat.loader.mapping.cleaning import clean, sentences
from unioncat.loader.mapping.fields import Context, every, first
from unioncat.loader.mapping.holdings import item_reader
from unioncat.loader.mapping.roles import ROLES, roles_of
from unioncat.loader.mapping.rules import BadRule, Rule, Selector
from unioncat.loader.mapping.titles import title_statement, unimarc_title
from unioncat.loader.mapping.values import CLEAN_UPS, subfield_clean_up, usual_clean_up
from unioncat.loader.model.description import Credit
from unioncat.loader.model.source import Field
from unioncat.ontology.properties import MANIFESTATION_PROPERTIES

# A property with a string, or "credit", "subject", "link" or "item" with the struct of that name.
MappedValue = tuple[str, Any]
FieldReader = Callable[[Field, tuple[Field, ...], Context], list[MappedValue]]

STRINGS = frozenset({*MANIFESTATION_PROPERTIES, "language", "originalLanguage", "tracedNumber"})
_JOINS = {"commas": ", ", "stops": ". ", "dashes": headings.SUBDIVIDED, "colons": " : ", "semicolons": " ; "}
_PICKS = {"first": slice(1), "rest": slice(1, None), "each": slice(None)}


def reader(rule: Rule, selector: Selector) -> FieldReader:
    """Raises BadRule if the rule asks for what there is not."""
    if rule.target == "item":
        return item_reader(rule)
    if rule.target == "titleStatement":
        return lambda field, twins, context: (title_statement if context.flavour == "marc21" else unimarc_title)(field)
    if rule.target == "uniformTitle":
        return lambda field, _, context: [("uniformTitle", t) for t in [links.work_title(field, context)] if t]
    if rule.target in STRINGS or is_declared(rule.target):
        return _value_reader(rule, selector)
    if rule.target == "mainEntry" or rule.target in ROLES:
        return _credit_reader(rule, _form(rule, headings.NAME_FORMS))
    if rule.target == "subject":
        return _subject_reader(_form(rule, (*headings.FORMS, "title", "entry")))
    if rule.target in links.RELATIONS:
        return _link_reader(rule.target, _form(rule, links.FORMS))
    others = ("item", "mainEntry", "uniformTitle", "id", "column", "drop", "keep", "suppress", "ignore")
    raise _unknown(rule, "target", rule.target, {*STRINGS, *ROLES, *links.RELATIONS, *others})


def is_declared(target: str) -> bool:
    """Whether a rule's target is the IRI of a property that the ontology declares outside the data model."""
    return ":" in target


def follows_twins(rule: Rule) -> bool:
    """Whether an 880 is read by the rule in its own right, rather than as another form of a heading."""
    others = ("titleStatement", "uniformTitle", "translationOf")
    return rule.target in STRINGS or rule.target in others or is_declared(rule.target)


def _unknown(rule: Rule, what: str, word: str, known: Collection[str]) -> BadRule:
    close = get_close_matches(word, sorted(known), 1)
    return rule.error(f"unknown {what} {word!r}" + (f"; did you mean {close[0]}?" if close else ""))


def _form(rule: Rule, forms: tuple[str, ...]) -> str:
    if len(rule.words) != 1 or rule.words[0] not in forms:
        raise rule.error(f"say what the field holds, after its tag: one of {', '.join(forms)}")
    return rule.words[0]


def _value_reader(rule: Rule, selector: Selector) -> FieldReader:
    name, codes = rule.target, selector.codes
    clean_up = subfield_clean_up(rule.flavour, selector.tag, codes) if is_declared(name) else usual_clean_up(name)
    pick, join = None, ""
    for word in rule.words:
        if word not in CLEAN_UPS and word not in _PICKS and word not in _JOINS:
            raise _unknown(rule, "clean-up or field", word, {*CLEAN_UPS, *_PICKS, *_JOINS})
        clean_up, pick, join = CLEAN_UPS.get(word, clean_up), _PICKS.get(word, pick), _JOINS.get(word, join)
    if not codes and selector.tag >= "010":
        raise rule.error(f"name the subfields of {selector.tag} to read, as in {selector.tag}a")
    span = slice(*selector.span or (None,))

    def each(field: Field, twins: tuple[Field, ...], context: Context) -> list[MappedValue]:
        return [(name, value) for code, raw in field.subfields if code == codes and (value := clean_up(raw))]

    def chosen(field: Field, twins: tuple[Field, ...], context: Context) -> list[MappedValue]:
        parts = every(field, codes) if codes else [field.data[span]]
        if pick:
            parts = parts[pick]
        elif join == ". ":
            parts = [sentences(parts)]
        elif join and len(parts) > 1:
            parts = [join.join(filter(None, map(clean, parts)))]
        else:
            parts = [" ".join(parts)]
        return [(name, value) for raw in parts if (value := clean_up(raw))]

    def isbns(field: Field, twins: tuple[Field, ...], context: Context) -> list[MappedValue]:
        written = [raw for raw in every(field, codes) if any(map(str.isdigit, raw))]
        found: list[MappedValue] = []
        for raw in written:
            several = identifiers.isbns(raw) if len(raw) > 20 else ()
            numbers = several if len(several) > 1 else filter(None, [clean_up(raw)])
            found += [(name, number) for number in numbers] or [("invalidIsbn", clean(raw))]
        return found

    if name == "isbn" and codes:
        return isbns
    return each if len(codes) == 1 and not pick and not join else chosen


def _credit_reader(rule: Rule, form: str) -> FieldReader:
    main = rule.target == "mainEntry"
    default = "creator" if main else rule.target
    marc21_relators = "j4" if form == "meeting" else "e4"

    def read(field: Field, twins: tuple[Field, ...], context: Context) -> list[MappedValue]:
        codes = marc21_relators if context.flavour == "marc21" else "4"
        roles = roles_of(tuple(relator for one in (field, *twins) for relator in every(one, codes)), default)
        heading = headings.read_heading(form, field, twins, context) if roles else None
        return [("credit", Credit(heading, roles, main))] if heading else []

    return read


def _subject_reader(form: str) -> FieldReader:
    about_a_work = _link_reader("subject", form)

    def read(field: Field, twins: tuple[Field, ...], context: Context) -> list[MappedValue]:
        if form in ("title", "entry") or (form != "topic" and first(field, "t")):
            return about_a_work(field, twins, context)
        heading = headings.read_heading(form, field, twins, context)
        return [("subject", heading)] if heading else []

    return read


def _link_reader(relation: str, form: str) -> FieldReader:
    def read(field: Field, twins: tuple[Field, ...], context: Context) -> list[MappedValue]:
        link = links.read_link(relation, form, field, context)
        return [("link", link)] if link else []

    return read
