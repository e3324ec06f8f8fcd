"""Functions of a Project. Each result has its own summary and tables."""
