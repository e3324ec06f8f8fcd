"""State-space models for one or several populations (Hinrichsen 2009)."""
