-- The search index has left the ledger for the generation.
DROP TABLE IF EXISTS text_word;
DROP TABLE IF EXISTS text_instance;
DROP TABLE IF EXISTS text_index;
DROP TABLE IF EXISTS document;
DROP TABLE IF EXISTS superseded;
DELETE FROM setting WHERE name = 'index_tidied';
