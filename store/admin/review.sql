-- Records that wait for an administrator. A row's record never changes, so what is accepted is what was read.
CREATE TABLE IF NOT EXISTS proposal (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    library TEXT NOT NULL,
    local_id TEXT NOT NULL,
    origin TEXT NOT NULL,
    citation TEXT NOT NULL,
    received TEXT NOT NULL,
    syntax TEXT NOT NULL, data BLOB NOT NULL, encoding TEXT NOT NULL, flavour TEXT NOT NULL,
    status TEXT NOT NULL DEFAULT 'waiting',
    decided TEXT,
    note TEXT NOT NULL DEFAULT ''
);
CREATE INDEX IF NOT EXISTS proposal_by_record ON proposal (library, local_id);
CREATE INDEX IF NOT EXISTS proposal_by_status ON proposal (status, library, origin);

-- Who is signed in to the review page. Only the hash of the cookie is kept.
CREATE TABLE IF NOT EXISTS session (hash BLOB PRIMARY KEY, token TEXT NOT NULL, ends REAL NOT NULL) WITHOUT ROWID;
