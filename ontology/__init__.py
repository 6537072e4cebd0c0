"""The Turtle files, and term look-up over them."""
