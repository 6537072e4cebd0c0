"""What is the same: manifestations, works and headings. Pure functions of descriptions, never of load order."""
