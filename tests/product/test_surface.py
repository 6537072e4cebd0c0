from tests.product import surface


def test_nothing_goes_from_the_public_surface(tmp_path):
    recorded = surface.recorded()
    assert {line.split()[0] for line in recorded} == {"canned", "command", "json", "python", "route", "term"}
    gone = sorted(recorded - surface.facts(tmp_path))
    assert not gone, "programs rely on these, which are no longer true:\n" + "\n".join(gone)
