"""Live searches of a real Zebra, and of mocks that have other systems' indexes, versions and schemas."""

import json
import re
import socket
import subprocess

import pytest

from tests.consortium.live.members import Member
from tests.serving import eventually
from unioncat.consortium.live import search, sru, sru_profiles
from unioncat.ontology import vocabulary
from unioncat.queries.search import parse
from unioncat.store.admin.addresses import Address

RECORD = """<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader>
<controlfield tag="001">z1</controlfield>
<datafield tag="100" ind1="1" ind2=" "><subfield code="a">Marsh, Edith</subfield></datafield>
<datafield tag="245" ind1="1" ind2="0"><subfield code="a">Tides of the estuary</subfield></datafield></record>"""
XSLT = """<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
xmlns:z="http://indexdata.com/zebra-2.0"><xsl:template match="/">{}</xsl:template></xsl:stylesheet>"""
# As in Koha, there is no relation adj, and = is a phrase. Unlike there, a name's only index is dc.author.
ZEBRA = {
    "record.xml": RECORD,
    "zebra.cfg": "profilePath: .\nrecordType: dom.dom.xml\n",
    "default.idx": "index w\ncompleteness 0\nposition 1\ncharmap words.chr\n",
    "words.chr": "lowercase {0-9}{a-z}\nuppercase {0-9}{A-Z}\nspace {\\001-\\040},\n",
    "dom.xml": """<dom xmlns="http://indexdata.com/zebra-2.0"><extract><xslt stylesheet="index.xsl"/></extract>
        <retrieve name="marcxml"><xslt stylesheet="same.xsl"/></retrieve><input><xmlreader level="0"/></input></dom>""",
    "same.xsl": XSLT.format('<xsl:copy-of select="."/>'),
    "index.xsl": XSLT.format(
        """<z:record><z:index name="any:w title:w"><xsl:value-of select="//*[@tag=245]"/></z:index>
        <z:index name="any:w author:w"><xsl:value-of select="//*[@tag=100]"/></z:index></z:record>"""
    ),
    "pqf.properties": """set.cql = info:srw/cql-context-set/1/cql-v1.1\nset.dc = info:srw/cql-context-set/1/dc-v1.1
index.cql.serverChoice = 1=any\nindex.dc.title = 1=title\nindex.dc.author = 1=author
relation.eq = 2=3\nrelation.scr = 2=3\nrelation.all = 2=3\nstructure.all = 4=2\nstructure.* = 4=1
position.any = 3=3 6=1\ntruncation.right = 5=1\ntruncation.none = 5=100\n""",
    "server.xml": "<yazgfs><server><config>zebra.cfg</config><cql2rpn>pqf.properties</cql2rpn></server></yazgfs>",
}


@pytest.fixture(autouse=True)
def _nothing_learnt(monkeypatch):
    monkeypatch.setattr(sru, "_learnt", {})


@pytest.fixture
def zebra(program, tmp_path_factory):
    folder = tmp_path_factory.mktemp("zebra")
    for name, text in ZEBRA.items():
        (folder / name).write_text(text)
    subprocess.run([program("zebraidx"), "update", "record.xml"], cwd=folder, check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [program("zebrasrv"), "-l", "log", "-f", "server.xml", f"tcp:127.0.0.1:{port}"]
    with subprocess.Popen(command, cwd=folder) as process:
        try:
            eventually(lambda: (folder / "log").exists() and "zebra_start" in (folder / "log").read_text())
            yield f"http://127.0.0.1:{port}/Default"
        finally:
            process.terminate()


def register(consortium, url, *flags):
    assert consortium.run("library", "set", "en", "--sparql", "", "--sru", url, *flags).exit_code == 0


def found(consortium, text):
    ontology = vocabulary.load()
    (answer,) = search.ask(consortium.folder, ontology, parse(text, ontology), [("library", "en")], seconds=60)
    return [hit.local_id for hit in answer.hits] if answer.status == "answered" else answer.error


def test_zebra(consortium, zebra):
    register(consortium, zebra)
    assert found(consortium, '"of the estuary"') == found(consortium, "title=Tides author=Marsh") == ["z1"]
    assert found(consortium, '"estuary the"') == []
    assert "no index for isbn" in found(consortium, "isbn=0306406152")

    result = consortium.run("library", "test", "en", "--search", "Tides", "--json")
    works = {trial["what"] for trial in json.loads(result.stdout) if trial["works"]}
    assert (result.exit_code, works) == (0, {"search", "phrase", "title", "name"})
    assert "finds nothing for 'history'" in consortium.run("library", "test", "en").stdout


def system(indexes, relations, version, schema, *, explains=False, beside=""):
    """A server that refuses whatever is not its own, and otherwise finds the one record."""

    def diagnostic(number):
        return f"<diagnostics><diagnostic><uri>info:srw/diagnostic/1/{number}</uri></diagnostic></diagnostics>"

    def answer(to, asked):
        if asked["operation"] == "explain":
            names = (name.rpartition(".")[::2] for name in indexes)
            listed = "".join(f'<index><map><name set="{s or "x"}">{name}</name></map></index>' for s, name in names)
            return to.reply(f'<explain>{listed}<schema name="{schema}"/></explain>'.encode(), 200 if explains else 404)
        clauses = re.findall(r'([\w.]+) (\S+) "[^"]*"', asked["query"])
        faults = {
            5: asked["version"] != version,
            66: asked["recordSchema"] != schema,
            16: any(index not in indexes for index, _ in clauses),
            19: any(relation not in relations for _, relation in clauses),
        }
        hit = f"{beside and diagnostic(beside)}<records><record><recordData>{RECORD}</recordData></record></records>"
        content = next((diagnostic(number) for number, wrong in faults.items() if wrong), hit)
        return to.reply(f"<searchRetrieveResponse>{content}</searchRetrieveResponse>".encode())

    return Member(answer)


SYSTEMS = {
    "alma": (["alma.all_for_ui", "alma.title", "alma.creator", "alma.isbn"], ["all", "="], "1.2", "marcxml"),
    "dnb": (["woe", "tit", "atr", "num"], ["="], "1.1", "MARC21-xml"),
    "bnf": (["bib.anywhere", "bib.title", "bib.author", "bib.fuzzyISBN"], ["all", "adj"], "1.2", "unimarcxchange"),
    "sudoc": (["tou", "mti", "aut", "isb"], ["="], "1.1", "unimarc"),
    "": (["pica.all", "pica.tit", "pica.per", "pica.isb"], ["all"], "1.1", "unimarc"),
}
EVERY_INDEX = 'tides title="of the" author=marsh isbn=0306406152'


def test_a_system_is_asked_by_its_profile_or_by_its_explain_record(consortium):
    for name, ways in SYSTEMS.items():
        for profile in dict.fromkeys((name, "")):
            member = system(*ways, explains=not profile, beside="0" if name == "sudoc" else "")
            consortium.register("en", member, "sru")
            register(consortium, member.url, "--sru-profile", profile)
            assert found(consortium, EVERY_INDEX) == ["z1"], name
            assert len(member.asked) == (1 if profile else 2) or not name
            member.asked.clear()
            assert (found(consortium, EVERY_INDEX), len(member.asked)) == (["z1"], 1)


def test_well_known_addresses_have_their_profile():
    for url, name in {
        "https://example.alma.exlibrisgroup.com/view/sru/01EX_INST": "alma",
        "https://services.dnb.de/sru/dnb": "dnb",
        "https://catalogue.bnf.fr/api/SRU": "bnf",
        "https://www.sudoc.abes.fr/cbs/sru/": "sudoc",
    }.items():
        assert sru_profiles.known(Address("a", "sru", url)).name == name


def test_the_operator_sets_the_indexes(consortium):
    member = system(["local.ti"], ["="], "1.2", "marcxml")
    consortium.register("en", member, "sru")
    register(consortium, member.url)
    assert "no index for title" in found(consortium, "title=tides")
    register(consortium, member.url, "--sru-indexes", "title = local.ti")
    assert found(consortium, "title=tides") == ["z1"]
    for flag, value, said in (("--sru-indexes", "titel=x", "the uses are"), ("--sru-profile", "x", "alma")):
        assert said in consortium.run("library", "set", "en", flag, value).stderr


def test_library_test_tries_a_sparql_endpoint(consortium):
    assert "1 of 1 records read" in consortium.run("library", "test", "ar", "--search", "estuary").stdout
    consortium.members["ar"].stop()
    result = consortium.run("library", "test", "ar")
    assert (result.exit_code, "cannot be reached" in result.stdout) == (1, True)
