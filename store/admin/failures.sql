-- Loads that failed, other than uploads. The ledger cannot hold them: a failed load leaves it untouched.
CREATE TABLE IF NOT EXISTS failure (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    library TEXT NOT NULL,
    finished TEXT NOT NULL,
    follows INTEGER NOT NULL, -- the ledger's last load when this ended
    files TEXT NOT NULL,      -- JSON
    error TEXT NOT NULL
);
