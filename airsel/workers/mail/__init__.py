"""Mail. One job is one message, and is a follow-up of the selection or batch that it tells of."""
