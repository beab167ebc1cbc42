"""Blocking times, and the headway between two trains."""
