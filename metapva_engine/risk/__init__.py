"""From a growth estimate to the probability of falling to a threshold."""
