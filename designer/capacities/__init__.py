"""The capacity of a layout under each signalling system: headways, UIC 406 compression and bottlenecks."""
