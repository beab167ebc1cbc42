"""Explaining a design: why each board is there, and why a scenario cannot be met."""
