"""One plot a module, each drawn from a result alone."""
