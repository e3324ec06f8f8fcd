"""Reads a RAMAS Metapop file, versions 5 and 6, into a model."""
