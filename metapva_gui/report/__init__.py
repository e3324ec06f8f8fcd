"""A report of the pages' own analyses, figures and tables."""
