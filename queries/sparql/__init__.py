"""SPARQL as text and as a tree: tokens, parser, algebra, and what is refused before it runs."""
