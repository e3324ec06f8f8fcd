"""What plans would achieve, and what would be enough."""
