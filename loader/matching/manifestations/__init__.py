"""Which records describe one manifestation."""
