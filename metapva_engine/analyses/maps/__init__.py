"""Sites on a map, and what a GIS file can do for a project."""
