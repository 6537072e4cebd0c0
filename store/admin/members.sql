-- Only a token's hash is kept. One without a library is an administrator's.
CREATE TABLE IF NOT EXISTS token (
    id TEXT PRIMARY KEY, library TEXT, hash BLOB NOT NULL, label TEXT NOT NULL, issued TEXT NOT NULL, revoked TEXT
);

-- The only addresses that the catalogue ever contacts. The settings are a JSON object.
CREATE TABLE IF NOT EXISTS address (
    library TEXT NOT NULL, kind TEXT NOT NULL, url TEXT NOT NULL, settings TEXT NOT NULL, PRIMARY KEY (library, kind)
) WITHOUT ROWID;
