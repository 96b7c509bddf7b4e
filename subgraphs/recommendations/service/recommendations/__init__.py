"""Learns from orders which products are bought together."""
