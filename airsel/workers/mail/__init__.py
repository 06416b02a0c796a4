"""Mail. Each job sends one message, and is a follow-up of the selection, batch or offer that the message is about."""
