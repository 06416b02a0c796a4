"""The HTTP API: one blueprint a module."""
