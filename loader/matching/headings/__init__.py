"""Which headings name one agent or concept."""
