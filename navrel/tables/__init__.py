"""The one reader of users' tables. It forgives form, and asks where a meaning is open. Internal."""
