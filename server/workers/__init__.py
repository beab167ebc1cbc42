"""The processes in which studies run.

The server starts one fork server, which loads and warms up the studies and never imports gRPC. Each worker is
a fork of it, so a worker is stopped by killing it, and replaced in milliseconds.
"""
