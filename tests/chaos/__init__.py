"""Kills or cuts off parts of the service while it works, and audits what became of every job. `make chaos` runs it."""
