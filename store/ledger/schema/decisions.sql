-- Primary data: what staff have decided, and what became of each IRI that was published.

CREATE TABLE decision (
    a INTEGER NOT NULL, b INTEGER NOT NULL, verdict TEXT NOT NULL, note TEXT NOT NULL, made TEXT NOT NULL,
    PRIMARY KEY (a, b), CHECK (a < b), CHECK (verdict IN ('merge', 'apart'))
) WITHOUT ROWID;
CREATE INDEX decision_by_b ON decision (b);

-- A decision about two works or two agents is kept on one record of each, with the name that the record gives it:
-- a heading, the title of a work that the record mentions, or nothing for the record's own work.
CREATE TABLE entity_decision (
    id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL,
    a INTEGER NOT NULL, a_name TEXT NOT NULL, b INTEGER NOT NULL, b_name TEXT NOT NULL,
    verdict TEXT NOT NULL, note TEXT NOT NULL, made TEXT NOT NULL,
    CHECK (kind IN ('work', 'agent')), CHECK (verdict IN ('merge', 'apart'))
);

-- A path is an IRI less `{base}/id/`. A member is a record (positive) or a heading or work node (negative).
CREATE TABLE tombstone (path TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE former (path TEXT NOT NULL, member INTEGER NOT NULL, PRIMARY KEY (path, member)) WITHOUT ROWID;

-- A render unit is an entity whose triples are written together:
-- a library, an agent, a concept, or a work with everything under it.
CREATE TABLE unit (
    path TEXT PRIMARY KEY,
    data BLOB,
    nodes TEXT,
    published BLOB    -- the subjects that it put in the graph: path, digest of its triples, and members
) WITHOUT ROWID;
