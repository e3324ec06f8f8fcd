"""A report of the pages' own analyses, figures and tables."""

# The Report page needs this package, and this package the pages; they must load first.
import metapva_gui.pages  # noqa: F401
