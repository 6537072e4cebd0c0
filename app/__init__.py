"""A union catalogue: libraries' exports in, one FRBR graph out, asked in any vocabulary."""
