"""Readers of MARC 21 and UNIMARC, in each syntax and character set."""
