"""What a notebook declares, and what a user gives for it. Internal."""
