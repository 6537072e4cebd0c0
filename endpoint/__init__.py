"""HTTP in, HTTP out: no catalogue logic."""
