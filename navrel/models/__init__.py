"""The mathematics: arrays in, arrays or frozen results out. No files and no plots."""
