-- Derived from the records, so `rebuild` makes it again: descriptions, and which are of one manifestation.

-- Only records in the public view have a description.
CREATE TABLE description (record INTEGER PRIMARY KEY, data BLOB NOT NULL);
CREATE TABLE holding (record INTEGER PRIMARY KEY, host TEXT NOT NULL);
CREATE INDEX holding_by_host ON holding (host);

CREATE TABLE profile (
    record INTEGER PRIMARY KEY, sort TEXT NOT NULL, data BLOB NOT NULL, facts BLOB NOT NULL, creators TEXT NOT NULL
);
CREATE TABLE block (record INTEGER NOT NULL, key INTEGER NOT NULL, PRIMARY KEY (record, key)) WITHOUT ROWID;
CREATE INDEX block_by_key ON block (key);
CREATE TABLE pair (
    a INTEGER NOT NULL, b INTEGER NOT NULL, outcome TEXT NOT NULL, score REAL NOT NULL, PRIMARY KEY (a, b)
) WITHOUT ROWID;
CREATE INDEX pair_by_b ON pair (b, outcome);

-- A manifestation's id is that of its first record.
CREATE TABLE manifestation (
    id INTEGER PRIMARY KEY, key TEXT NOT NULL, natural_key TEXT NOT NULL, own_key TEXT NOT NULL,
    node INTEGER NOT NULL, digest INTEGER NOT NULL
);
CREATE INDEX manifestation_by_key ON manifestation (key);
CREATE INDEX manifestation_by_natural_key ON manifestation (natural_key);
CREATE INDEX manifestation_by_node ON manifestation (node);
CREATE TABLE member (record INTEGER PRIMARY KEY, manifestation INTEGER NOT NULL);
CREATE INDEX member_by_manifestation ON member (manifestation);

-- Hashes of each record's own identifiers, and (`want`) of the identifiers that its links refer to.
CREATE TABLE identifier (record INTEGER NOT NULL, key INTEGER NOT NULL, PRIMARY KEY (record, key)) WITHOUT ROWID;
CREATE INDEX identifier_by_key ON identifier (key);
CREATE TABLE want (
    record INTEGER NOT NULL, link INTEGER NOT NULL, key INTEGER NOT NULL, PRIMARY KEY (record, link, key)
) WITHOUT ROWID;
CREATE INDEX want_by_key ON want (key);
