from tests.consortium import mishaps

STAGES = {"start", "reading", "resolving headings", "matching", "grouping works", "writing the graph"}


def test_a_load_killed_at_fifty_moments_leaves_the_state_before_or_after(tmp_path):
    trials = mishaps.run("kills", tmp_path, 7, 50)

    assert len(trials) == 50
    assert [trial for trial in trials if trial["problems"] or trial["state"] == "neither"] == []
    assert {trial["at"] for trial in trials} >= STAGES | {"finish", "commit", "sync", "sweep"}
    assert {trial["state"] for trial in trials} == {"before", "after"}
    assert {trial["first"] for trial in trials} == {True, False}
