"""Runs the service: the HTTP server, the embedded Valkey server, and the supervisor of `airsel up`."""
