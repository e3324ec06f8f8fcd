"""The plots that only the Risk page draws."""
