"""What Python programs get of the commands: plain arguments in, and small results out."""
