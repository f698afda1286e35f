"""What `navrel check` finds out about a file: its kinds of table, and how each is read."""
