"""One module per command, named for it, each with a click `command`. Heavy imports stay inside the functions."""
