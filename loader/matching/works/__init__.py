"""Which manifestations are of one work, and of one expression."""
