"""Counterflow wet cooling towers."""
