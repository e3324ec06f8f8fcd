"""Growth rate and variance from one series of counts."""
