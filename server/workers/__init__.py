"""The processes in which studies run. None imports gRPC, and each is stopped by killing it.

There are two ways to start one. `forking`, for Linux, copies a fork server that has loaded the studies, which
takes milliseconds. `spawning`, for any system, starts a new Python, which takes seconds.
"""
