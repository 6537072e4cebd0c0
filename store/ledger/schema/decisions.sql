-- Primary data: what staff have decided, and what became of each IRI that was published.

CREATE TABLE decision (
    a INTEGER NOT NULL, b INTEGER NOT NULL, verdict TEXT NOT NULL, note TEXT NOT NULL, made TEXT NOT NULL,
    PRIMARY KEY (a, b), CHECK (a < b), CHECK (verdict IN ('merge', 'apart'))
) WITHOUT ROWID;
CREATE INDEX decision_by_b ON decision (b);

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
