"""The studies, set up from a project."""
