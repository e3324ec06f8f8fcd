"""Life stages within each patch: their rates, their analysis and their simulation."""
