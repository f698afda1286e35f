"""What one kind of table makes of its values, such as a log's spells."""
