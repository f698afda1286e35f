"""What one heading may mean, for the stages that look at headings."""
