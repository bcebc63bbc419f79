"""Wet cooling towers and their parts."""
