"""`make bench`: each speed target, measured beside its baseline in the same run."""
