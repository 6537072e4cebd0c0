"""What is kept on disk: the ledger, the text index and the generations of the graph. All SQL is here."""
