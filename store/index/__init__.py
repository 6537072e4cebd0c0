"""The search index: Tantivy, in the generation."""
