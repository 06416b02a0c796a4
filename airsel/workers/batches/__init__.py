"""Batches: sizing rows in chunks, keeping their results, and building the files that come out."""
