"""A second opinion on the library: the model written out plainly on a 1 m grid, and cases to try it on.

It shares only the case format with `designer`. Positions are metres along the direction of travel,
except in `rules` and `exhaustive`, which need exact equality and use millimetres along the line.
"""
