-- A decision about two works or two agents is kept on one record of each, with the name that the record gives it:
-- a heading, the title of a work that the record mentions, or nothing for the record's own work.
CREATE TABLE entity_decision (
    id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL,
    a INTEGER NOT NULL, a_name TEXT NOT NULL, b INTEGER NOT NULL, b_name TEXT NOT NULL,
    verdict TEXT NOT NULL, note TEXT NOT NULL, made TEXT NOT NULL,
    CHECK (kind IN ('work', 'agent')), CHECK (verdict IN ('merge', 'apart'))
);

-- A tie is evidence from two records that two nodes are one entity, whether or not they share a key.
CREATE TABLE heading_tie (record INTEGER NOT NULL, other INTEGER NOT NULL, a INTEGER NOT NULL, b INTEGER NOT NULL);
CREATE INDEX heading_tie_by_record ON heading_tie (record);
CREATE INDEX heading_tie_by_other ON heading_tie (other);
CREATE INDEX heading_tie_by_a ON heading_tie (a, b);
CREATE INDEX heading_tie_by_b ON heading_tie (b, a);
CREATE TABLE work_tie (record INTEGER NOT NULL, other INTEGER NOT NULL, a INTEGER NOT NULL, b INTEGER NOT NULL);
CREATE INDEX work_tie_by_record ON work_tie (record);
CREATE INDEX work_tie_by_other ON work_tie (other);
CREATE INDEX work_tie_by_a ON work_tie (a, b);
CREATE INDEX work_tie_by_b ON work_tie (b, a);
