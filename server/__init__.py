"""The gRPC service: a thin shell on the studies of `designer`."""
