"""Analyses of one series' growth."""
