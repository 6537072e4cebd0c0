"""A question in another vocabulary gets the rows of the same question put by hand to the stored terms."""

from pathlib import Path

import pytest

from unioncat.loader.pipeline.load import load
from unioncat.queries.engines.engine import query
from unioncat.store.folder import Folder

SAMPLES = Path(__file__).parents[2] / "app" / "samples"
WORK = "uc:embodimentOf/uc:realizationOf"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("answers") / "catalogue")
    for library in ("riverside", "montclair"):
        load(folder, library, [SAMPLES / f"{library}.xml"])
    return folder


def rows(folder, pattern, *, by_hand=False):
    with folder.snapshot() as snapshot:
        text = f"SELECT {'DISTINCT' if by_hand else ''} ?s ?o {{ {pattern} }}"
        return sorted((row["s"], row["o"]) for row in query(snapshot, text, rewrite=not by_hand))


@pytest.mark.parametrize(
    ("asked", "by_hand"),
    [
        ("?s a uc:Manifestation; dc:language ?o", "?s uc:embodimentOf/uc:language ?o"),
        ("?s a uc:Manifestation; dcterms:creator ?o", f"?s {WORK}/uc:creator ?o"),
        ("?s a schema:Book; schema:author ?o", f"?s a uc:Book; {WORK}/uc:creator ?o"),
        ("?s dc:subject ?o", "?s uc:subjectHeading|uc:geographicSubject|uc:nameSubject|uc:keyword ?o"),
        ("?s dc:creator ?o", "?s uc:mainCreatorName|uc:addedCreatorName|uc:mainCorporateName|uc:addedCorporateName ?o"),
        ("?s frbr:realization ?o", "?o uc:realizationOf ?s"),
        ("?s bf:itemOf ?o", "?s uc:exemplarOf ?o"),
        ("?s bf:instanceOf/bf:subject ?o", f"?s {WORK}/uc:subject ?o"),
        ("?s rdaw:P10072 ?o", f"?o {WORK} ?s"),
        ("?s marc21:852h ?o", "?i uc:exemplarOf ?s; uc:callNumber ?o"),
        ("?s unimarc:001 ?o", "?r uc:describes ?s; uc:localId ?o"),
        ("?s a ar:الشخص; foaf:name ?o", "?s a uc:Person; uc:name ?o"),
    ],
)
def test_same_rows(folder, asked, by_hand):
    assert rows(folder, asked) == rows(folder, by_hand, by_hand=True) != []


def test_an_added_vocabulary_answers_with_no_reload(folder):
    folder.ontology.mkdir(exist_ok=True)
    (folder.ontology / "fr.ttl").write_text(
        "@prefix fr: <http://example.org/fr#> .\n"
        "fr:editeur <http://www.w3.org/2002/07/owl#equivalentProperty> <https://w3id.org/unioncat/unimarc#210c> ."
    )
    assert rows(folder, "?s fr:editeur ?o") == rows(folder, "?s uc:publisherName ?o", by_hand=True) != []
