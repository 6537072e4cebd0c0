-- The ledger. The first half is the primary data; the second is derived from it, and `rebuild` makes it again.

CREATE TABLE setting (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;

CREATE TABLE library (
    id INTEGER PRIMARY KEY,
    code TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL DEFAULT '',
    isil TEXT NOT NULL DEFAULT '',
    homepage TEXT NOT NULL DEFAULT '',
    record_link TEXT NOT NULL DEFAULT '',   -- the address of a record in its own catalogue, with {id}
    format TEXT, flavour TEXT, encoding TEXT,  -- defaults for its loads
    rules TEXT NOT NULL DEFAULT '',         -- digest of the rules that its descriptions were made with
    removed INTEGER NOT NULL DEFAULT 0      -- the row stays, for the sake of its deleted records
);

-- A deleted record keeps its row, without a digest: harvesters, redirects and staff decisions refer to it.
CREATE TABLE record (
    id INTEGER PRIMARY KEY,
    key TEXT NOT NULL UNIQUE,
    library INTEGER NOT NULL,
    kind TEXT NOT NULL,
    local_id TEXT NOT NULL,
    digest BLOB,
    stamp TEXT NOT NULL,
    envelope_id TEXT,
    load INTEGER NOT NULL,                  -- the load that last changed it, or what the public sees of it
    published INTEGER NOT NULL DEFAULT 0    -- it has been in the public view at some time
);
CREATE INDEX record_by_digest ON record (library, digest);
CREATE INDEX record_by_envelope ON record (library, envelope_id) WHERE envelope_id IS NOT NULL;
CREATE INDEX record_by_load ON record (load);

-- A record's bytes as received, compressed with Zstandard.
CREATE TABLE source (
    record INTEGER PRIMARY KEY, syntax TEXT NOT NULL, data BLOB NOT NULL, encoding TEXT NOT NULL, flavour TEXT NOT NULL
);

-- What each library's last change replaced, for `undo`. No data: the record was not there before.
CREATE TABLE replaced (
    record INTEGER PRIMARY KEY, library INTEGER NOT NULL,
    syntax TEXT, data BLOB, encoding TEXT, flavour TEXT, envelope_id TEXT
);

CREATE TABLE load (id INTEGER PRIMARY KEY, library INTEGER NOT NULL, finished TEXT NOT NULL, report TEXT NOT NULL);
CREATE INDEX load_by_library ON load (library);

-- Which load a pushed export became. It commits with the load, so that none is applied twice.
CREATE TABLE load_upload (load INTEGER PRIMARY KEY, upload TEXT NOT NULL UNIQUE);

CREATE TABLE set_aside (
    load INTEGER NOT NULL, file TEXT NOT NULL, number INTEGER NOT NULL, position TEXT NOT NULL, reason TEXT NOT NULL,
    local_id TEXT, data BLOB NOT NULL
);
CREATE INDEX set_aside_by_load ON set_aside (load);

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

-- Derived --------------------------------------------------------------------------------------------------------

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
