"""The ledger: the SQLite file that holds every record as received, and what matching made of them."""
