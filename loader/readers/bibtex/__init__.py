"""The reader of BibTeX and BibLaTeX."""
