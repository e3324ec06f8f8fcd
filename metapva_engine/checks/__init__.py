"""Simulation studies and cross-validation."""
