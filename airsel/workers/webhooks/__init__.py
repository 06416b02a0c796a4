"""Webhooks. One job is one event, which the store queues in the same write that ends a selection or batch."""
