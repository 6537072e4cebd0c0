"""A small graph with awkward terms of every kind, and random queries on it."""

import pyoxigraph as ox

from tests.queries.engines.both import NAMES

NODES = [":a", ":b", ":c", ":d", ":é"]
NUMBERS = ["0", "1", "2", "7", "-3", "1995"]
DECIMALS = ["0.5", "-2.5", "2.0", "1.25"]
STRINGS = ['""', '"a"', '"ab"', '"B a"', '"12"', '"-1.50"', '"ΟΔΟΣ ß İ"', '"كتاب ٣"', r'"q\"\\n> \t\n"', '"😀"', '"ﬁ"']
TAGGED = ['"a"@en', '"ab"@en', '"a"@ar', '"B"@en-GB']
OTHERS = ["true", "false", '"1995"^^xsd:gYear', '"2001"^^xsd:gYear', '"x"^^:unit', "_:one"]
OBJECTS = {
    ":link": NODES,
    ":next": [*NODES, "_:one"],
    ":number": NUMBERS,
    ":amount": NUMBERS + DECIMALS,
    ":text": STRINGS,
    ":label": STRINGS[:4] + TAGGED,
    ":any": NODES + NUMBERS + DECIMALS + STRINGS + TAGGED + OTHERS,
}
CONSTANTS = [*NODES, ":absent", *NUMBERS, *DECIMALS, *STRINGS, *TAGGED, "true", "false"]
PATTERNS = [r"^a", r"\\w+", r"\\d", r"(a)|\\s", "[^a-c]$", r"\\bB", "x*", r"^.*?([0-9]{2}).*$", r"[\\w.]", "σ", r"\\W"]
# What each variable tends to stand for, so that most joins and functions have something to work on.
VARIABLES = {"node": ["?x", "?y", "?z"], "number": ["?n", "?m"], "text": ["?s", "?t"], "any": ["?v"]}
ALL = [name for names in VARIABLES.values() for name in names]
PREDICATES = {
    "node": [":link", ":next"],
    "number": [":number", ":amount"],
    "text": [":text", ":label"],
    "any": [":any"],
}
FORMS = {
    "truth": (
        *("({A} = {A})", "({A} != {A})", "({N} < {N})", "({N} >= {N})", "({T} <= {T})", "({A} > {A})", "({N} = {N})"),
        *(
            "({B} && {B})",
            "({B} || {B})",
            "(!{B})",
            "(!{A})",
            "BOUND({V})",
            "sameTerm({A}, {A})",
            "({A} IN ({A}, {C}))",
        ),
        *("({N} NOT IN (1, 2))", "isIRI({A})", "isBlank({A})", "isLiteral({A})", "isNumeric({A})", "EXISTS {G}"),
        *("CONTAINS({T}, {T})", "STRSTARTS({T}, {T})", "STRENDS({T}, {T})", 'REGEX({T}, "{P}")', "NOT EXISTS {G}"),
        *('REGEX({T}, "{P}", "i")', 'LANGMATCHES(LANG({T}), "en")', 'LANGMATCHES(LANG({A}), "*")'),
    ),
    "number": (
        *("({N} + {N})", "({N} - {N})", "({N} * {N})", "({N} / {N})", "(- {N})", "ABS({N})", "ROUND({N})", "CEIL({N})"),
        *("FLOOR({N} / 10)", "STRLEN({T})", "xsd:integer({A})", "xsd:decimal({A})", "({N} - {N} - 1)"),
    ),
    "text": (
        *(
            "STR({A})",
            "xsd:string({A})",
            "LCASE({T})",
            "UCASE({T})",
            "CONCAT({T}, {T})",
            "SUBSTR({T}, {N})",
            "MD5({T})",
        ),
        *(
            "SUBSTR({T}, {N}, {N})",
            "STRBEFORE({T}, {T})",
            "STRAFTER({T}, {T})",
            'REPLACE({T}, "{P}", "-")',
            "LANG({A})",
        ),
        *('REPLACE({T}, "(a|.$)", "[$1]")', "ENCODE_FOR_URI({T})", 'STRLANG({T}, "en")', "SHA1({T})", "SHA256({T})"),
    ),
    "any": (
        *("IF({B}, {A}, {A})", "COALESCE({A}, {A})", "DATATYPE({A})", "{B}", "{N}", "{T}", "STRDT({T}, :unit)"),
        'IRI(CONCAT("http://example.org/", ENCODE_FOR_URI({T})))',
    ),
}


def triples(rng):
    lines = [f"PREFIX {prefix}: <{NAMES[prefix]}>" for prefix in ("", "xsd")]
    for predicate, values in OBJECTS.items():
        lines += [f"{rng.choice([*NODES, '_:one'])} {predicate} {v} ." for v in values * (1 if values[9:] else 2)]
    return [quad.triple for quad in ox.parse("\n".join(lines), ox.RdfFormat.TURTLE)]


class Queries:
    def __init__(self, rng):
        self.rng, self.pick, self.count = rng, rng.choice, 0
        self.used = []

    def chance(self, share):
        return self.rng.random() < share

    def fresh(self):
        self.count += 1
        return f"?e{self.count}"

    def variable(self, kind="any"):
        fitting = [name for name in self.used if kind == "any" or name in VARIABLES[kind] or name == "?v"]
        return self.pick(fitting if fitting and self.chance(0.9) else self.used or ALL)

    def expression(self, kind, depth=2):
        if kind != "truth" and (depth <= 0 or self.chance(0.5)):
            constants = {"number": NUMBERS + DECIMALS, "text": STRINGS + TAGGED}.get(kind, CONSTANTS)
            return self.pick(constants) if self.chance(0.25) else self.variable(kind)
        fillers = {letter: self._filler(each, depth - 1) for letter, each in zip("BNTA", FORMS, strict=True)}
        fillers |= {"V": self.variable, "C": lambda: self.pick(CONSTANTS), "P": lambda: self.pick(PATTERNS)}
        fillers["G"] = lambda: self.group(0)
        first, *rest = self.pick(FORMS[kind]).split("{")
        return first + "".join(fillers[piece[0]]() + piece[2:] for piece in rest)

    def _filler(self, kind, depth):
        return lambda: self.expression(kind, depth)

    def triple(self):
        kind = self.pick(["node", *VARIABLES])
        verb = self.pick(PREDICATES[kind])
        if self.chance(0.3):
            verb = self.pick([f":link/{verb}", f"^:next/{verb}", f"({verb}|:link/{verb}|:no)", f"({verb}|:any)", "?p"])
        elif self.chance(0.15):
            verb = self.pick([f":link?/{verb}", f":link*/{verb}", f"{verb}/:next?", ":next+", "(:link/^:next)+"])
        subject = self.pick(NODES) if self.chance(0.1) else self.pick(["?x", *VARIABLES["node"]])
        value = self.pick(OBJECTS[PREDICATES[kind][0]][:5]) if self.chance(0.1) else self.pick(VARIABLES[kind])
        self.used += [name for name in (subject, value) if name in ALL]
        return f"{subject} {verb} {value} ."

    def element(self, depth):
        kind = self.pick(
            ["FILTER", "BIND", "triple", *(("OPTIONAL", "UNION", "MINUS", "VALUES", "SELECT") * (depth > 0))]
        )
        if kind == "FILTER":
            return f"FILTER({self.expression('truth')})"
        if kind == "BIND":
            value, name = self.expression(self.pick(list(FORMS))), self.fresh()
            self.used.append(name)
            return f"BIND({value} AS {name})" + self.pick(["", "", "", f" ?z :any {name} ."])
        if kind == "UNION":
            return f"{self.group(depth - 1)} UNION {self.group(depth - 1)}"
        if kind == "VALUES":
            rows = (f"({self.pick([*NODES, ':absent', 'UNDEF'])} {self.pick([*CONSTANTS, 'UNDEF'])})" for _ in range(4))
            return f"VALUES (?x {self.pick(['?v', '?s', '?n'])}) {{ {' '.join(rows)} }}"
        if kind == "SELECT":
            return f"{{ {self.select(depth - 1)[0]} }}"
        return self.triple() if kind == "triple" else f"{kind} {self.group(depth - 1)}"

    def group(self, depth):
        return f"{{ {' '.join([self.triple(), *(self.element(depth) for _ in range(self.rng.randrange(3)))])} }}"

    def aggregate(self):
        function = self.pick(["COUNT", "COUNT", "SUM", "AVG", "MIN", "MAX", "*", "GROUP_CONCAT"])
        once = self.pick(["", "DISTINCT "])
        if function == "*":
            return "COUNT(*)"
        if function == "GROUP_CONCAT":  # whose order is open
            return f"STRLEN(GROUP_CONCAT({once}{self.expression('text', 1)}; SEPARATOR = '--'))"
        if function in ("MIN", "MAX"):  # either of 2 and 2.0 is right
            return f"STR({function}({self.expression(self.pick(['number', 'text', 'any']), 1)}))"
        return f"{function}({once}{self.expression('any' if function == 'COUNT' else 'number', 1)})"

    def select(self, depth=2):
        """A query, and whether its order is wholly settled."""
        outer, self.used = self.used, []
        where = self.group(depth)
        names = selected = list(dict.fromkeys(self.variable() for _ in range(3)))
        after = ""
        if self.chance(0.4):
            keys, results = names[: self.rng.randrange(3)], [self.fresh(), self.fresh()]
            names, selected = keys + results, keys + [f"({self.aggregate()} AS {name})" for name in results]
            after = f"GROUP BY {' '.join(keys)} " * bool(keys) + "HAVING (COUNT(*) > 1) " * self.chance(0.2)
        in_order = self.chance(0.35)
        if in_order:
            ways = (f"{self.pick(['ASC', 'DESC'])}({name}) DATATYPE({name})" for name in names)
            after += f"ORDER BY {' '.join(ways)} " + self.pick(["", "LIMIT 3", "LIMIT 4 OFFSET 2"])
        self.used = outer + names
        shown = "*" if not after and selected is names and self.chance(0.3) else " ".join(selected)
        return f"SELECT {'DISTINCT ' * self.chance(0.2)}{shown} {where} {after}", in_order
