"""The administration database: tokens, uploads, harvest state and proposals."""
