"""The writer of RDF."""
