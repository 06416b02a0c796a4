"""Finds the answer: which units may be tried, how those that pass rank, and what to change when none does."""
