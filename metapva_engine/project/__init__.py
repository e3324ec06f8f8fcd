"""The project, its file, and the analyses that turn its settings into results."""
