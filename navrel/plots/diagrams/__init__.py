"""Block diagrams and state graphs."""
