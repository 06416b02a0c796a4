"""The inputs of a selection: a request's fields, the validated `Request`, the examples and the service factor table."""
