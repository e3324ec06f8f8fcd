"""The plots that only the Checks page draws."""
