"""Asking the catalogue: the rewriter, query workers, search and canned queries."""
