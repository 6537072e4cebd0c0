-- Exports pushed over HTTP. The options and the report are JSON.
CREATE TABLE IF NOT EXISTS upload (
    place INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    library TEXT NOT NULL,
    name TEXT NOT NULL,
    options TEXT NOT NULL,
    received TEXT NOT NULL,
    status TEXT NOT NULL DEFAULT 'queued',
    attempts INTEGER NOT NULL DEFAULT 0,
    finished TEXT,
    follows INTEGER NOT NULL DEFAULT 0, -- the ledger's last load when this ended, which orders those of one second
    report TEXT NOT NULL DEFAULT 'null',
    error TEXT
);
