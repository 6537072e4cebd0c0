-- The text index: one document per manifestation, under the manifestation's id.
CREATE VIRTUAL TABLE text_index USING fts5(words);
