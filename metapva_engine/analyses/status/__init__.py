"""Many units at once: each one's whole answer, and the table of them."""
