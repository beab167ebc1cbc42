"""Tracks, routes and equipment: what stands where, before anything moves."""
