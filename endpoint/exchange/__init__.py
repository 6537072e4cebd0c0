"""The protocols by which other systems take records: OAI-PMH and SRU."""
