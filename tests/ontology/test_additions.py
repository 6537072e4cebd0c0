"""An operator's own vocabularies and languages."""

import pytest

from unioncat.ontology.namespaces import UC
from unioncat.ontology.vocabulary import BadOntology, load

FR = "http://example.org/fr#"
HEAD = f"""@prefix fr: <{FR}> . @prefix uc: <{UC}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix dc: <http://purl.org/dc/elements/1.1/> .
"""
EDITEUR = "fr:éditeur owl:equivalentProperty uc:publisherName ."
XML = f"""<?xml version="1.0" encoding="{{encoding}}"?>
<!DOCTYPE rdf:RDF [ <!ENTITY uc "{UC}"> {{entity}} ]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:owl="http://www.w3.org/2002/07/owl#"
    xmlns:fr="{FR}" xmlns:_odd="relative">
  <rdf:Description rdf:about="{FR}éditeur">
    <owl:equivalentProperty rdf:resource="&uc;publisherName"/>{{more}}
  </rdf:Description>
</rdf:RDF>"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "ontology").mkdir()
    return tmp_path / "ontology"


def add(folder, turtle, name="fr.ttl"):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text(HEAD + turtle, encoding="utf-8")


def test_no_folder_and_an_empty_one_give_the_shipped_ontology(folder):
    assert load(folder) is load(folder / "absent") is load()


def test_a_new_term_is_equivalent_searchable_and_has_its_prefix(folder):
    add(folder, EDITEUR)
    ontology = load(folder)
    assert FR + "éditeur" in ontology.equivalents(UC + "publisherName")
    assert ontology.lookup("fr:éditeur").target == ontology.lookup("Editeur").target == "publisherName"
    assert ontology.spelling("publisherName", "fr") == "fr:éditeur"
    assert (ontology.prefixes["fr"], ontology.warnings) == (FR, ())
    assert not load().knows(FR + "éditeur")


def test_a_new_language_needs_only_labels(folder):
    add(folder, 'uc:title rdfs:label "Titel"@de-AT . uc:publisherName rdfs:label "Verlag"@de .')
    ontology = load(folder)
    reading = ontology.lookup("verlag")
    assert (reading.target, ontology.spelling("title", reading.vocabulary)) == ("publisherName", "Titel")


def test_narrower_broader_and_chained_terms_load_somewhere(folder):
    add(
        folder,
        """fr:dos rdfs:subPropertyOf uc:variantTitle .
        uc:note rdfs:subPropertyOf fr:texte . uc:summary rdfs:subPropertyOf fr:texte . fr:texte uc:loadsAs uc:summary .
        fr:langue owl:propertyChainAxiom ( uc:embodimentOf uc:language ) .
        fr:boucle owl:propertyChainAxiom ( uc:partOf fr:boucle ) .
        <http://example.net/cote> owl:equivalentProperty uc:callNumber .""",
    )
    targets = [load(folder).lookup(typed).target for typed in ("dos", "texte", "langue", "boucle", "cote")]
    assert targets == ["variantTitle", "summary", "language", "", "callNumber"]


def test_changes_are_noticed_and_nothing_else_is(folder):
    add(folder, "<> owl:imports <parts/more.ttl> .")
    add(folder, EDITEUR, "parts/more.ttl")
    first = load(folder)
    assert load(folder) is first and first.knows(FR + "éditeur")
    add(folder, "fr:titre owl:equivalentProperty uc:title .", "parts/more.ttl")
    second = load(folder)
    assert second.digest != first.digest and second.knows(FR + "titre") and not second.knows(FR + "éditeur")
    (folder / "fr.ttl").unlink()
    assert load(folder).digest == load().digest


def test_two_catalogues_with_the_same_files_agree(tmp_path):
    for name in "ab":
        add(tmp_path / name, "<#x> owl:propertyChainAxiom ( uc:embodimentOf uc:language ) .")
    first, second = load(tmp_path / "a"), load(tmp_path / "b")
    assert (first.digest, first.ntriples()) == (second.digest, second.ntriples())


def test_imports_may_be_circular_or_outside_the_folder(folder):
    add(folder, f"<> owl:imports <../a%20b.ttl>, <{(folder.parent / 'c.ttl').as_uri()}> .")
    add(folder.parent, "<> owl:imports <ontology/fr.ttl> . " + EDITEUR, "a b.ttl")
    add(folder.parent, "fr:titre owl:equivalentProperty uc:title .", "c.ttl")
    ontology = load(folder)
    assert ontology.knows(FR + "éditeur") and ontology.knows(FR + "titre")
    assert len(ontology.files) == len(load().files) + 3
    assert str(folder.parent).encode() not in ontology.ntriples()


def test_a_remote_import_is_not_fetched_unless_a_local_file_is_that_ontology(folder):
    add(folder, "<> owl:imports <http://example.invalid/x>, <https://w3id.org/unioncat/ontology> .")
    (warning,) = load(folder).warnings
    assert "<http://example.invalid/x> is not imported" in warning
    add(folder, "<http://example.invalid/x> a owl:Ontology .", "x.ttl")
    assert load(folder).warnings == ()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1"])
def test_rdf_xml_as_editors_save_it(folder, encoding):
    (folder / "FR.OWL").write_bytes(XML.format(encoding=encoding, entity="", more="").encode(encoding))
    ontology = load(folder)
    assert ontology.lookup("fr:éditeur").target == "publisherName"
    assert "_odd" not in ontology.prefixes


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_turtle_as_notepad_saves_it(folder, encoding):
    (folder / "fr.owl").write_bytes((HEAD + EDITEUR).replace("\n", "\r\n").encode(encoding))
    assert load(folder).knows(FR + "éditeur")


def test_an_external_entity_is_not_read(folder):
    (folder.parent / "private.txt").write_text("private")
    entity = f'<!ENTITY file SYSTEM "{(folder.parent / "private.txt").as_uri()}">'
    text = XML.format(encoding="utf-8", entity=entity, more="<fr:x>&file;</fr:x>")
    (folder / "fr.rdf").write_text(text, encoding="utf-8")
    with pytest.raises(BadOntology, match=r"fr\.rdf, line 6"):
        load(folder)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ((HEAD + "\nfr:a owl:equivalentProperty nope:b .").encode(), "line 4: .*nope"),
        ((HEAD + EDITEUR).encode("cp1252"), "line 3: this is not UTF-8"),
        ((HEAD + "<> owl:imports <gone.ttl> .").encode(), "gone.ttl, and there is no such file"),
        (b'<?xml version="1.0"?>\n<a>\n</b>', "line 3"),
        (b'<?xml version="1.0"?><Ontology xmlns="http://www.w3.org/2002/07/owl#"/>', "not RDF/XML"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(folder, data, message):
    (folder / "fr.ttl").write_bytes(data)
    with pytest.raises(BadOntology, match=rf"fr\.ttl.*{message}"):
        load(folder)


@pytest.mark.parametrize(
    "turtle",
    [
        "fr:x owl:equivalentProperty uc:title, uc:publisherName .",
        "uc:title rdfs:subPropertyOf uc:publisherName . uc:publisherName rdfs:subPropertyOf uc:title .",
        "uc:title owl:equivalentProperty <https://w3id.org/unioncat/unimarc#210c> .",
    ],
)
def test_joining_two_sets_gets_a_warning_that_names_them(folder, turtle):
    add(folder, turtle)
    (warning,) = load(folder).warnings
    assert all(name in warning for name in ("fr.ttl", "uc:title", "marc21:245a", "uc:publisherName", "marc21:260b"))


def test_the_file_that_completes_a_join_is_the_one_named(folder):
    add(folder, "fr:x owl:equivalentClass uc:Work .", "a.ttl")
    add(folder, "fr:x owl:equivalentClass uc:Item .", "b.ttl")
    (warning,) = load(folder).warnings
    assert "b.ttl" in warning and "uc:Work" in warning and "uc:Item" in warning


def test_making_a_broad_term_equivalent_is_a_join_only_if_answers_change(folder):
    add(folder, "dc:title owl:equivalentProperty uc:title .")
    assert load(folder).warnings == ()
    add(folder, "dc:identifier owl:equivalentProperty uc:isbn .")
    (warning,) = load(folder).warnings
    assert "dc:identifier" in warning and "uc:isbn" in warning


def test_slips_get_warnings(folder):
    add(folder, "@prefix bf: <http://example.org/bf#> . fr:titre owl:equivalentProperty uc:titel .")
    for name in ("terms.jsonld", "fr.ttl~", ".fr.ttl.swp", "README.md"):
        (folder / name).write_text("{}")
    (folder / "empty.ttl").touch()
    ignored, empty, misspelt, clash = load(folder).warnings
    assert "terms.jsonld: not read" in ignored
    assert "empty.ttl: it holds no statements" in empty
    assert "did you mean uc:title?" in misspelt
    assert "bf: stays <http://id.loc.gov/ontologies/bibframe/>" in clash
