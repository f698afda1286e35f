"""The one reader of what users bring: parameters, parameter files and tables. Internal."""
