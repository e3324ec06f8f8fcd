"""A spatial model of patches joined by dispersal."""
