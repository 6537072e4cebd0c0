-- The text index: a column for each property. It keeps no text, so a document cannot be deleted where it stands.
-- It is listed as superseded instead, and its words are purged with many others.
CREATE VIRTUAL TABLE text_index USING fts5(
    $columns,
    content = '', columnsize = 0, tokenize = "ascii tokenchars '<>|_'"
);
INSERT INTO text_index (text_index, rank) VALUES ('pgsz', 8000), ('automerge', 16), ('crisismerge', 32);
CREATE VIRTUAL TABLE text_word USING fts5vocab(text_index, row);
CREATE VIRTUAL TABLE text_instance USING fts5vocab(text_index, instance);

-- One for each manifestation, with what ranking and facets need. Ids only rise, which is the order that FTS5 is quick in.
CREATE TABLE document (
    id INTEGER PRIMARY KEY, manifestation INTEGER NOT NULL UNIQUE, digest INTEGER NOT NULL, size INTEGER NOT NULL,
    work INTEGER NOT NULL, title_length INTEGER NOT NULL, standing INTEGER NOT NULL,
    profile TEXT NOT NULL, subjects TEXT NOT NULL
);
CREATE TABLE superseded (id INTEGER PRIMARY KEY, size INTEGER NOT NULL);
