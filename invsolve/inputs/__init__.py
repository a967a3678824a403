"""Readers of users' files: scenarios, item tables, and numbers as people type them."""
