"""Mail. One job is one message, and is a follow-up of the selection or batch that it tells of."""

from airsel.workers.mail.records import KIND, mail_job

__all__ = ["KIND", "mail_job"]
