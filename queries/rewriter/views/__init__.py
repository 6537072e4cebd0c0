"""Unfolds views into a query, so that their nodes join, bind and count as if they were stored. See docs/views.md."""
