"""Analyses that fit several populations at once."""
