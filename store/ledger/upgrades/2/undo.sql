-- Format 1 kept what each library's last change replaced. That becomes its earliest step of undo.
ALTER TABLE replaced RENAME TO last_replaced;
CREATE TABLE replaced (
    library INTEGER NOT NULL, load INTEGER NOT NULL, record INTEGER NOT NULL,
    syntax TEXT, data BLOB, encoding TEXT, flavour TEXT, envelope_id TEXT
);
CREATE INDEX replaced_by_load ON replaced (library, load);
INSERT INTO replaced SELECT library, 0, record, syntax, data, encoding, flavour, envelope_id FROM last_replaced;
DROP TABLE last_replaced;
