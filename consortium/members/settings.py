"""Adding, changing and removing member libraries."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from pyoxigraph import NamedNode

from unioncat.common.errors import UnioncatError
from unioncat.consortium.live import sru_profiles
from unioncat.loader.pipeline.pool import LoadPool
from unioncat.loader.pipeline.progress import Progress
from unioncat.loader.pipeline.rebuild import catch_up, checked_base, publish
from unioncat.loader.readers.encodings.text import encoding_named
from unioncat.loader.readers.registry import format_named
from unioncat.ontology import vocabulary
from unioncat.store.admin import addresses, uploads
from unioncat.store.admin import database as admin_database
from unioncat.store.admin.addresses import Address, Kind
from unioncat.store.change import changing
from unioncat.store.folder import Folder
from unioncat.store.ledger import database, history, intake, libraries, records

# ISO 15511: a prefix, a hyphen and up to eleven characters.
_ISIL = re.compile(r"[A-Za-z0-9]{1,4}-[A-Za-z0-9/:-]{1,11}")
_DEFAULTS = ("format", "flavour", "encoding")


class BadSetting(UnioncatError):
    pass


@dataclass(frozen=True)
class Amendment:
    """Only what is named changes. Empty text clears a setting, and an empty `url` withdraws an address."""

    details: Mapping[str, str] = field(default_factory=dict)  # by the fields of Library
    flags: Mapping[libraries.Flag, bool] = field(default_factory=dict)
    services: Mapping[Kind, Mapping[str, str]] = field(default_factory=dict)  # by the fields of Address


def add(
    folder: Folder, code: str, amendment: Amendment, *, base: str | None = None, progress: Progress | None = None
) -> None:
    """Adds a library. Creates the catalogue if there is none; only then does `base` count."""
    progress = progress or Progress()
    libraries.check_code(code)
    _check(amendment.details)
    _check_vocabulary(folder, amendment)
    services = _amended([], code, amendment)
    base = base and checked_base(base)
    with changing(folder, create=True, on_wait=progress.note) as change, LoadPool() as pool:
        if libraries.find(change.db, code):
            raise libraries.BadLibraryCode(f"there is already a library {code!r}: `unioncat library set` changes it")
        if base and base != change.base:
            if folder.exists():
                raise BadSetting(f"the base IRI is {change.base}; `unioncat rebuild --base` changes it")
            database.set_setting(change.db, "base", base)
        catch_up(change, pool, progress)
        _save(change.db, libraries.add(change.db, code), amendment)
        publish(change, pool, progress)
    _register(folder, services)


def amend(folder: Folder, code: str, amendment: Amendment, *, progress: Progress | None = None) -> None:
    """Changes a library's settings. A change of addresses alone does not wait for a load."""
    progress = progress or Progress()
    with folder.reading() as db:
        libraries.get(db, code)
    _check(amendment.details)
    _check_vocabulary(folder, amendment)
    with admin_database.reading(folder) as db:
        services = _amended(addresses.registered(db, library=code), code, amendment)
    if amendment.details or amendment.flags:
        with changing(folder, on_wait=progress.note) as change, LoadPool() as pool:
            catch_up(change, pool, progress)
            _save(change.db, libraries.get(change.db, code), amendment)
            publish(change, pool, progress)
    _register(folder, services)


def remove(folder: Folder, code: str, *, progress: Progress | None = None) -> int:
    """Takes out the library and its records in one change, and says how many those were."""
    progress = progress or Progress()

    def forget_admin_rows() -> None:
        # Before the commit: no token or waiting upload may outlast the library, whenever this is interrupted.
        with admin_database.writing(folder) as db:
            waiting = [upload.id for upload in uploads.pending(db) if upload.library == code]
            admin_database.forget(db, code)
        for upload in waiting:
            uploads.discard(folder, upload)

    with changing(folder, on_wait=progress.note) as change, LoadPool() as pool:
        db = change.db
        library = libraries.get(db, code)
        catch_up(change, pool, progress)
        count, load = intake.mark_deleted(db, records.live_ids(db, library.id)), history.next_id(db)
        intake.apply(db, library.id, load)
        history.add(db, load, library.id, {})
        libraries.remove(db, library)
        publish(change, pool, progress, last=forget_admin_rows)
    return count


def _check(details: Mapping[str, str]) -> None:
    for name, text in details.items():
        if re.search("[\x00-\x1f\x7f\ud800-\udfff]", text):
            raise BadSetting(f"the {name} {text!r} has a control character, or bytes that are not UTF-8")
    if (isil := details.get("isil")) and not _ISIL.fullmatch(isil):
        raise BadSetting(f"{isil!r} is not an ISIL: that is a prefix, '-' and up to 11 characters, such as DE-1a")
    if homepage := details.get("homepage"):
        _check_link(homepage, homepage)
    if link := details.get("record_link"):
        if "{id}" not in link:
            raise BadSetting(f"the record link {link!r} needs {{id}} where a record's id goes")
        _check_link(link.replace("{id}", "1"), link)
    if details.get("flavour", "") not in ("", "marc21", "unimarc"):
        raise BadSetting(f"the flavour is marc21 or unimarc, not {details['flavour']!r}")
    if details.get("format"):
        format_named(details["format"])
    if details.get("encoding"):
        encoding_named(details["encoding"])


def _check_vocabulary(folder: Folder, amendment: Amendment) -> None:
    if name := amendment.services.get("sparql", {}).get("vocabulary"):
        known = ("en", *sorted(vocabulary.load(folder.ontology).prefixes))
        if name not in known:
            raise BadSetting(f"there is no vocabulary {name!r}; there are {', '.join(known)}")


def _check_link(url: str, typed: str) -> None:
    addresses.check_url(url)
    try:
        NamedNode(url)
    except ValueError as error:
        raise BadSetting(f"{typed!r} is not a valid address ({error}); percent-encode such characters") from error


def _save(db: database.Db, library: libraries.Library, amendment: Amendment) -> None:
    details = {name: text or (None if name in _DEFAULTS else "") for name, text in amendment.details.items()}
    libraries.save(db, replace(library, **details))  # type: ignore[arg-type]
    for flag, on in amendment.flags.items():
        libraries.set_flag(db, library, flag, on)


def _amended(known: list[Address], code: str, amendment: Amendment) -> list[Address]:
    found = []
    for kind, given in amendment.services.items():
        before = next((address for address in known if address.kind == kind), Address(code, kind, ""))
        address = replace(before, **given)  # type: ignore[arg-type]
        if address.url:
            addresses.check_url(address.url)
            sru_profiles.known(address)
            sru_profiles.own_indexes(address.indexes)
        elif any(given.values()):
            raise BadSetting(f"{code} has no {kind} address for that setting: give one with --{kind}")
        found.append(address)
    return found


def _register(folder: Folder, services: list[Address]) -> None:
    if services:
        with admin_database.writing(folder) as db:
            for address in services:
                if address.url:
                    addresses.register(db, address)
                else:
                    addresses.withdraw(db, address.library, address.kind)
