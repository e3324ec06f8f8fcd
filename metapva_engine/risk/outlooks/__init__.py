"""Ways to carry an estimate into the future: a module for each, and one table of them."""
