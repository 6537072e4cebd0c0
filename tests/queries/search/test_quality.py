"""The benchmark's measures, on one real library."""

import pytest

from benchmarks import search_quality


@pytest.mark.parametrize("kept", ["Latn", "Arab"])
def test_titles_find_their_records_in_the_other_script(corpus, tmp_path, kept):
    missed, asked = search_quality.across_scripts(corpus / "arabic" / "nyu.mrc", tmp_path, kept)
    assert asked > 1000
    assert len(missed) / asked <= 0.05
    if kept == "Arab":
        counts = search_quality.noise(tmp_path / kept, ["vaccine", "robot", "water", "garden", "zzzqqq", "tarikh"])
        assert [word for word, count in counts.items() if count > 2] == ["tarikh"]
