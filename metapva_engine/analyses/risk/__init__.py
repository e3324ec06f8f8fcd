"""Analyses of risk from an estimate."""
