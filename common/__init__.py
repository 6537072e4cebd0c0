"""What every layer uses: errors, text, folding, scripts, skeletons, names, dates, identifiers and the HTTP client."""
