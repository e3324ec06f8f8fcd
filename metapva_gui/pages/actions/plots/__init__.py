"""The plots that only the Actions page draws."""
