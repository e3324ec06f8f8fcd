"""The plots that only the Estimate page draws."""
