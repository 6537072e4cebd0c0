"""What a load puts in the graph."""

from tests.catalogues import book, marc

ISBN = "020 __$a9780141439518"


def test_the_published_work_keys_are_in_the_iris(shelf):
    shelf.load(
        "a",
        book("2", "Harry Potter and the chamber of secrets /", author="Rowling, J. K."),
        book("3", "Harry Potter and the prisoner of Azkaban /", author="Rowling, J. K."),
    )
    work = "uc:describes/uc:embodimentOf/uc:realizationOf"
    assert shelf.path_of("2", work) == "work/7317d9412ec8b804e00bfe9989d10521"
    assert shelf.path_of("3", work) == "work/d415d3e7bb88725134eb21d11718bdaa"


def test_a_merged_description_takes_the_best_of_each_script_and_pools_the_rest(shelf):
    fuller = ("250 __$a1st ed.", "500 __$aWith maps.", "650 _0$aTides", "852 __$hGC 1")
    shelf.load("a", book("1", "Tides of the North Sea", ISBN, *fuller))
    shelf.load("b", book("2", "TIDES OF THE NORTH SEA", ISBN, "650 _0$aOceans", "880 10$6245-01$aمد بحر الشمال"))
    assert shelf.titles() == ["Tides of the North Sea", "مد بحر الشمال"]
    assert shelf.select("SELECT ?s { ?m uc:subjectHeading ?s }") == ["Oceans", "Tides"]
    assert shelf.select("SELECT ?code { ?item uc:exemplarOf ?m; uc:heldBy/uc:code ?code }") == ["a", "b"]


def test_every_entity_has_one_label_and_no_link_dangles(shelf):
    shelf.run("demo", "--no-serve")
    ours = 'FILTER(STRSTARTS(STR(?x), "http://localhost:8000/id/"))'
    counted = f"""SELECT DISTINCT ?n {{ SELECT (COUNT(DISTINCT ?label) AS ?n) {{
        {{ ?x ?p ?o }} UNION {{ ?s ?p ?x }} {ours} OPTIONAL {{ ?x rdfs:label ?label }} }} GROUP BY ?x }}"""
    assert shelf.select(counted) == ["1"]
    assert shelf.select(f"SELECT ?o {{ ?x ?p ?o {ours} FILTER(isBlank(?o)) }}") == []


def test_private_fields_stay_out_of_the_graph(shelf):
    shelf.load("a", book("1", "Tides", "541 __$aSECRET donor", "852 __$hGC 1$xSECRET note", "945 __$aSECRET price"))
    graph = "\n".join(shelf.triples())
    assert "GC 1" in graph
    assert "SECRET" not in graph


def test_changed_rules_reach_records_that_were_loaded_before(shelf):
    shelf.load("a", book("1", "Tides", "500 __$aA note."))
    assert len(shelf.select("SELECT ?note { ?m uc:note ?note }")) == 1
    shelf.folder.libraries.mkdir()
    (shelf.folder.libraries / "a.rules").write_text("drop 500\n")
    assert shelf.run("rebuild", "--changed").exit_code == 0
    assert shelf.select("SELECT ?note { ?m uc:note ?note }") == []


def test_a_link_by_identifier_is_made_whichever_record_comes_first(shelf):
    shelf.load("a", book("1", "New tide tables", "780 00$tOld almanac$w(OCoLC)77", "773 0_$tOld almanac$w(OCoLC)77"))
    shelf.load("b", book("2", "The old almanac of tides", "035 __$a(OCoLC)77", author="Quill, Tom"))
    assert shelf.select("SELECT ?t { ?w uc:successorOf/rdfs:label ?t }") == ["The old almanac of tides"]
    assert shelf.select("SELECT ?t { ?m uc:partOf/uc:title ?t }") == ["The old almanac of tides"]


def test_a_translation_links_to_its_original(shelf):
    shelf.run("demo", "--no-serve")
    pairs = shelf.select("SELECT ?from ?to { ?e uc:translationOf/uc:language ?from; uc:language ?to }")
    assert {("ara", "eng"), ("eng", "fre"), ("fre", "eng")} <= set(pairs)


def test_quotes_and_backslashes_stay_text(shelf):
    title = 'A "quoted" C:\\path> . <urn:x> <urn:y> "z'
    shelf.load("a", marc("1", f"245 00$a{title}"))
    assert shelf.titles() == [title]


def test_undated_namesakes_are_told_apart_by_their_fuller_forms(shelf):
    shelf.load("a", *(book(name, f"Tides of {name}", author=f"Smith, J.$q({name})") for name in ("John", "James")))
    assert len(shelf.select("SELECT ?agent { ?agent a uc:Person }")) == 2
