"""Translations as gettext PO files: reading one, and gathering the texts to start one from."""
