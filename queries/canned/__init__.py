"""Canned queries: each is one .rq file, with a header that gives its title, parameters and chart."""
