-- Where each library's next harvest starts. `feed` is the address, set and prefix that this holds for.
CREATE TABLE IF NOT EXISTS harvest (library TEXT PRIMARY KEY, feed TEXT NOT NULL, since TEXT NOT NULL) WITHOUT ROWID;
