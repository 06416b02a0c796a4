"""Sizing one machine: the choice of machine, its form, and the result."""
