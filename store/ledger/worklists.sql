-- What one change has still to do. These are temporary tables, not Python sets, so that memory stays bounded.

-- Every record that the files hold; `staged` has those that are new to the ledger, `chosen` one per key.
CREATE TEMP TABLE seen (
    seq INTEGER PRIMARY KEY, key TEXT, kind TEXT, local_id TEXT, stamp TEXT, deleted INTEGER, digest BLOB,
    envelope_id TEXT, file TEXT, number INTEGER
);
CREATE TEMP TABLE staged (
    seq INTEGER PRIMARY KEY, syntax TEXT, data BLOB, encoding TEXT, flavour TEXT,
    description BLOB, host TEXT, sort TEXT, profile BLOB, facts BLOB, creators TEXT,
    blocks TEXT, identifiers TEXT, wants TEXT, uses TEXT
);
CREATE TEMP TABLE overridden (seq INTEGER PRIMARY KEY, winner INTEGER);
CREATE TEMP TABLE chosen (seq INTEGER PRIMARY KEY, record INTEGER, outcome TEXT);
CREATE TEMP TABLE withdrawal (seq INTEGER PRIMARY KEY, envelope_id TEXT);
CREATE TEMP TABLE fault (file TEXT, number INTEGER, position TEXT, reason TEXT, local_id TEXT, data BLOB);
CREATE TEMP TABLE to_delete (id INTEGER PRIMARY KEY);
CREATE TEMP TABLE absent (id INTEGER PRIMARY KEY);
-- Records whose description is to be replaced by a staged one, or by none.
CREATE TEMP TABLE changed (id INTEGER PRIMARY KEY, seq INTEGER);

-- Heading and work nodes: those to add, to drop and to group again, and those whose entity has changed.
CREATE TEMP TABLE new_heading (id INTEGER PRIMARY KEY, data BLOB, keys TEXT, links TEXT);
CREATE TEMP TABLE new_work (id INTEGER PRIMARY KEY, data BLOB, keys TEXT, links TEXT);
CREATE TEMP TABLE unused_heading (id INTEGER PRIMARY KEY);
CREATE TEMP TABLE unused_work (id INTEGER PRIMARY KEY);
CREATE TEMP TABLE regroup_heading (id INTEGER PRIMARY KEY);
CREATE TEMP TABLE regroup_work (id INTEGER PRIMARY KEY);
CREATE TEMP TABLE moved_heading (id INTEGER PRIMARY KEY);
CREATE TEMP TABLE moved_work (id INTEGER PRIMARY KEY);
-- Entities that a node has left, and the entities that regrouping made.
CREATE TEMP TABLE vacated (id TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TEMP TABLE named (path TEXT, data BLOB, nodes TEXT);

-- Matching: the places in blocks that records have left, the records to compare again and the blocks that they share,
-- and the outcomes of their pairs before (`earlier`) and after (`later`).
CREATE TEMP TABLE left_block (key INTEGER, sort TEXT);
CREATE TEMP TABLE recompare (id INTEGER PRIMARY KEY);
CREATE TEMP TABLE shared (key INTEGER PRIMARY KEY, size INTEGER);
CREATE TEMP TABLE earlier (a INTEGER, b INTEGER, outcome TEXT, score REAL, PRIMARY KEY (a, b)) WITHOUT ROWID;
CREATE TEMP TABLE later (a INTEGER, b INTEGER, outcome TEXT, score REAL);
CREATE TEMP TABLE candidate (a INTEGER, b INTEGER, PRIMARY KEY (a, b)) WITHOUT ROWID;
CREATE TEMP TABLE recluster (id INTEGER PRIMARY KEY);
CREATE TEMP TABLE clustered (
    id INTEGER PRIMARY KEY, natural_key TEXT, own_key TEXT, node INTEGER, digest INTEGER, members TEXT, uses TEXT
);
CREATE TEMP TABLE rekey (id TEXT);
CREATE TEMP TABLE unindex (id INTEGER PRIMARY KEY);

-- The render queue: records whose work must be rendered again, and the paths of render units.
CREATE TEMP TABLE rerender_record (id INTEGER PRIMARY KEY);
CREATE TEMP TABLE rerender (id TEXT PRIMARY KEY) WITHOUT ROWID;
-- Subjects of the queued units: those in the graph and not yet rendered again (`was`), those that return from a
-- tombstone (`arrived`), and those whose members have changed (`regrouped`).
CREATE TEMP TABLE was (path TEXT PRIMARY KEY, digest BLOB, members TEXT) WITHOUT ROWID;
CREATE TEMP TABLE arrived (path TEXT);
CREATE TEMP TABLE regrouped (path TEXT, members_before TEXT, members TEXT);
