"""Who goes first at loops and merges, decided on the alternative graph."""
