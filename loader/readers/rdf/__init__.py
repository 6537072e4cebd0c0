"""The reader of RDF, in four syntaxes."""
