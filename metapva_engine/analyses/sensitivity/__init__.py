"""Where effort buys the most."""
