"""Bringing GIS files into the project."""
