"""The one reader of users' tables. Internal.

`reader.read_table` runs the stages, each of which is a package: files, layout, columns, rows, cells
and kinds. A stage returns a record for the next, and imports no later stage. `lexicon` and
`headings` serve them all.
"""
