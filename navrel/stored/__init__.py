"""Runs that are on disk: reading, comparing and verifying them. Internal, but for `navrel.load`."""
