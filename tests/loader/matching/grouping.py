"""Groups works or headings as a load does: one connected component at a time."""


def grouped(nodes, keys_of, group):
    """The entity of each node, in step."""
    components = []
    for node in dict.fromkeys(nodes):
        keys, members = set(keys_of(node)), [node]
        for other in [other for other in components if other[0] & keys]:
            components.remove(other)
            keys, members = keys | other[0], members + other[1]
        components.append((keys, members))
    entities = [(entity, members) for _, members in components for entity in group(members)]
    assert len({entity.key for entity, _ in entities}) == len(entities)
    found = {members[index]: entity for entity, members in entities for index in entity.members}
    return [found[node] for node in nodes]


def lettered(keys):
    """One letter for each entity: "aab" is two of one and one of another."""
    distinct = list(dict.fromkeys(keys))
    return "".join(chr(ord("a") + distinct.index(key)) for key in keys)
