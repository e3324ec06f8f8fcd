"""Analyses that build or run the model of patches."""
