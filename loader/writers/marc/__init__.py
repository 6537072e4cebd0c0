"""Writers of MARC 21 and UNIMARC."""
