"""The plots that only the Data page draws."""
