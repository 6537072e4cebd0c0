"""The embedded Oxigraph store, and its dump."""
