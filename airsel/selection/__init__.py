"""The sizing itself, free of any I/O. `engine.select` is the main path; the folders are its steps."""
