"""Charts of any numbers: bars, curves, intervals, regions and pies."""
