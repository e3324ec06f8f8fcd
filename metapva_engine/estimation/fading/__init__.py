"""A trend that fades and runs that pass, fitted to one series under a learned prior."""
