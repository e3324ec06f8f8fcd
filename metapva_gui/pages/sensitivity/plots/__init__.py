"""The plots that only the Sensitivity page draws."""
