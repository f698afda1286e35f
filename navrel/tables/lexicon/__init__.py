"""Words, numbers and units, for every stage."""
