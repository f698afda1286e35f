"""The mathematics: a module for each topic, whose public names are in its `__all__`."""
