"""The mathematics: arrays in, arrays or frozen results out. No files, plots or sentences.

`life`, `ship` and `trend` hold no code. Some of their results carry words, so they gather their
names from the private modules here and from `navrel.findings`, which supplies the words.
"""
