"""Live search: a search put to the members' own SPARQL endpoints and SRU servers."""
