"""A table as it was read, with what the reader has to say about it."""

from typing import NamedTuple

import pandas as pd


class Reading(NamedTuple):
    """`notes` say how the file was understood; `warnings` are what could change the answer."""

    table: pd.DataFrame
    notes: list[str]
    warnings: list[str]
