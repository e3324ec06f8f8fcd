"""The estimators of μ and σ²: a module for each, and one table of them."""
