"""Each module here exposes a `blueprint`, and perhaps `openapi()`; the application finds them."""
