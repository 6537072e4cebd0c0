-- How far the outbox has been sent to the external store. `sessions` are those whose mark the store may bear.
CREATE TABLE IF NOT EXISTS delivery (attachment TEXT PRIMARY KEY, sent INTEGER NOT NULL, sessions TEXT NOT NULL);
