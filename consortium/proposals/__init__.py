"""Records that a live search found or a member proposed, until an administrator decides."""
