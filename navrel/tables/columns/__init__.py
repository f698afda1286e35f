"""Which heading is which column, and in which unit."""
