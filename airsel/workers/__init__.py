"""Celery workers: the runner, a handler for each kind of job, and the store beneath them."""
