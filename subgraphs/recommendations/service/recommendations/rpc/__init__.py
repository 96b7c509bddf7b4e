"""Serving RPCs: who is calling, what is valid, and the protocols."""
