"""What every layer uses: errors, folding, scripts, names, dates, identifiers and the HTTP client."""
