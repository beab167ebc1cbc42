"""What `server.client` is built from."""
