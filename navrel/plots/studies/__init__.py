"""Figures that serve one study."""
