"""The one reader of users' tables, in stages. Internal."""
