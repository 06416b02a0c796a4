"""Taking in an enquiry: the upload, and how its columns are read."""
