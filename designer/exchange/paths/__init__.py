"""A line from a network of tracks, whatever format the network came in."""
