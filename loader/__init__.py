"""From a library's export to the catalogue, and back out: formats, mapping, matching and the load."""
