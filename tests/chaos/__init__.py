"""Kills the service's processes while it works, and audits what became of every job. `make chaos` runs it."""
