"""What can be asked: the fields of a request, its validated form, the examples and the service factor table."""
