from unioncat.loader.mapping import roles
from unioncat.ontology import properties


def test_only_stored_strings_are_properties_that_a_rule_may_fill():
    filled = set(properties.MANIFESTATION_PROPERTIES)
    assert {"title", "isbn", "url", "mainCreatorDates"} <= filled
    assert filled.isdisjoint({"identifier", "year", "publisher", "partOf", "matches", "callNumber"})
    assert "callNumber" in properties.ITEM_PROPERTIES


def test_a_role_belongs_to_the_entity_that_is_its_domain():
    assert "composer" in properties.WORK_ROLES
    assert "translator" in properties.EXPRESSION_ROLES
    assert "distributor" in properties.MANIFESTATION_ROLES


def test_the_relator_table_has_the_ontologys_roles():
    assert set(roles.ROLES) == set(properties.ROLES)
