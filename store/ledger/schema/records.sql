-- Primary data: the libraries, their records as received, and the history of their loads.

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

-- What each library's last few changes replaced, for `undo`. No data: the record was not there before.
CREATE TABLE replaced (
    library INTEGER NOT NULL, load INTEGER NOT NULL, record INTEGER NOT NULL,
    syntax TEXT, data BLOB, encoding TEXT, flavour TEXT, envelope_id TEXT
);
CREATE INDEX replaced_by_load ON replaced (library, load);

CREATE TABLE load (id INTEGER PRIMARY KEY, library INTEGER NOT NULL, finished TEXT NOT NULL, report TEXT NOT NULL);
CREATE INDEX load_by_library ON load (library);

-- Which load a pushed export became. It commits with the load, so that none is applied twice.
CREATE TABLE load_upload (load INTEGER PRIMARY KEY, upload TEXT NOT NULL UNIQUE);

CREATE TABLE set_aside (
    load INTEGER NOT NULL, file TEXT NOT NULL, number INTEGER NOT NULL, position TEXT NOT NULL, reason TEXT NOT NULL,
    local_id TEXT, data BLOB NOT NULL
);
CREATE INDEX set_aside_by_load ON set_aside (load);
