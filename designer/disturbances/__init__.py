"""Random delays: drawing them for a run, and fitting their distributions to observations."""
