"""The plots that only the Model page draws."""
