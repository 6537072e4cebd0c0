"""The load: staging records in the ledger, deriving the graph from them, and committing."""
