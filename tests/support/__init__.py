"""Helpers that start real parts of the service for tests."""
