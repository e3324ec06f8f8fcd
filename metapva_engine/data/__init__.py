"""Counts by site and year: reading them, and preparing one series from them."""
