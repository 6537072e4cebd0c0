"""Member libraries: their settings, their load history and their own records."""
