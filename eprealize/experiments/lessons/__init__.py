"""What the Learn page computes on its small graphs."""
