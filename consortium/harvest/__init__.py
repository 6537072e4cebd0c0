"""Pulling the members' OAI-PMH feeds."""
