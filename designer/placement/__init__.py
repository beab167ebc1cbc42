"""Placing marker boards and axle counters at least cost."""
