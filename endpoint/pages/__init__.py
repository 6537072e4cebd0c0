"""The site's HTML: what each page shows, ready for its template."""
