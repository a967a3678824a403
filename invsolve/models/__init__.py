"""Exact models, for making decisions."""
