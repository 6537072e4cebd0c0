import pytest

from tests.loader.matching.grouping import lettered
from unioncat.loader.matching.works.grouping import expression_keys
from unioncat.loader.model.description import Credit, Description, Heading


def version(language, name="", role="translator", types=(), title="The salt road"):
    credits = (Credit(Heading("Person", name), (role,)),) if name else ()
    return Description(values={"title": [title]}, languages=tuple(language.split()), credits=credits, types=types)


READ = {"role": "performer", "types": ("SoundRecording",)}
CASES = {
    "languages": ("aabc", version("eng"), version("eng"), version("fre"), version("eng fre")),
    "translators": ("abc", version("fre", "Roy, Anne"), version("fre", "Duval, Luc"), version("fre")),
    "one translator's names": ("aaa", *(version("fre", name) for name in ("Roy, Anne", "Anne Roy", "Roy, A."))),
    "an initial that fits two": ("abc", *(version("fre", name) for name in ("Roy, Anne", "Roy, Alain", "Roy, A."))),
    "across scripts": ("aa", version("ara", "Baʻlabakkī, Munīr"), version("ara", "البعلبكي، منير")),
    "editors": ("aa", version("eng"), version("eng", "Roy, Anne", "editor")),
    "readings": ("abc", version("eng"), version("eng", "Ames, Jo", **READ), version("eng", "Bly, Al", **READ)),
    "no language": ("aab", version("eng"), version(""), version("fre", title="La route du sel")),
    "no language, two to choose from": ("abc", version("eng"), version("und"), version("fre")),
}


@pytest.mark.parametrize("case", CASES)
def test_which_manifestations_share_an_expression(case):
    expected, *versions = CASES[case]
    keys = expression_keys("w", versions)
    assert lettered(keys) == expected
    assert expression_keys("w", versions[::-1]) == keys[::-1]


def test_a_key_depends_on_the_work_and_not_on_other_translations():
    french = version("fre", "Roy, Anne")
    assert expression_keys("w", [french, version("ger", "Falk, Udo")])[:1] == expression_keys("w", [french])
    assert expression_keys("w", [french]) != expression_keys("x", [french])
