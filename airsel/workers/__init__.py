"""Celery tasks, the Redis job store, mail and batch exports."""
