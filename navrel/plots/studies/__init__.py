"""Figures of particular models and their results."""
