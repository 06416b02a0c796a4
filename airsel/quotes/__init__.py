"""Quotes: their lines, prices and approval, and the offer that a customer gets. Nothing here stores or prints."""
