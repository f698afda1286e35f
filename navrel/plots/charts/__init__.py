"""Charts of any numbers: bars, curves, maps and pies."""
