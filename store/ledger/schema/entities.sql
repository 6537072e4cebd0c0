-- Derived from the records, so `rebuild` makes it again: headings and works.

-- A node is one distinct heading, or one distinct set of facts about a work; its id is a hash of its data.
CREATE TABLE heading_node (id INTEGER PRIMARY KEY, data BLOB NOT NULL, keys TEXT NOT NULL, entity TEXT, aliases TEXT);
CREATE TABLE heading_key (key INTEGER NOT NULL, node INTEGER NOT NULL, PRIMARY KEY (key, node)) WITHOUT ROWID;
CREATE TABLE heading_use (record INTEGER NOT NULL, node INTEGER NOT NULL, PRIMARY KEY (record, node)) WITHOUT ROWID;
CREATE INDEX heading_use_by_node ON heading_use (node);
CREATE TABLE heading_link (node INTEGER NOT NULL, target INTEGER NOT NULL, PRIMARY KEY (node, target)) WITHOUT ROWID;
CREATE INDEX heading_link_by_target ON heading_link (target);

CREATE TABLE work_node (id INTEGER PRIMARY KEY, data BLOB NOT NULL, keys TEXT NOT NULL, entity TEXT, aliases TEXT);
CREATE TABLE work_key (key INTEGER NOT NULL, node INTEGER NOT NULL, PRIMARY KEY (key, node)) WITHOUT ROWID;
-- The relation is empty for the manifestation's own work.
CREATE TABLE work_use (
    manifestation INTEGER NOT NULL, node INTEGER NOT NULL, relation TEXT NOT NULL,
    PRIMARY KEY (manifestation, node, relation)
) WITHOUT ROWID;
CREATE INDEX work_use_by_node ON work_use (node);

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
