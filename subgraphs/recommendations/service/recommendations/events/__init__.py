"""Receiving events from NATS, each once."""
