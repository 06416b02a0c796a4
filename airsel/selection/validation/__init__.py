"""Turns what a caller sent into a `Request`, or names every faulty field."""
