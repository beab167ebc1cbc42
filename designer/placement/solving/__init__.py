"""Solving the placement problem, one part at a time.

On track that is run both ways, three more words are needed. A *lane* is a stretch seen by its counters, in
the order in which both directions meet them. A *pattern* is the order of the placed counters, and a *slot*
one counter of it, with the directions that it serves.
"""
