-- Where each library's next harvest starts. `feed` is the address, set and prefix that this holds for.
CREATE TABLE IF NOT EXISTS harvest (library TEXT PRIMARY KEY, feed TEXT NOT NULL, since TEXT NOT NULL) WITHOUT ROWID;

-- A library's last harvest that found nothing new, and so made no load. `failure` is the id of its last failure then.
CREATE TABLE IF NOT EXISTS empty_harvest (
    library TEXT PRIMARY KEY, finished TEXT NOT NULL, failure INTEGER NOT NULL
) WITHOUT ROWID;
