"""PDF documents: the selection sheet and the summary of a batch. They print what they are given."""

from airsel.pdf_templates.sheet import render_sheet
from airsel.pdf_templates.style import LogoError, SheetStyle, Signatures
from airsel.pdf_templates.summary import BatchSummary, render_summary

__all__ = ["BatchSummary", "LogoError", "SheetStyle", "Signatures", "render_sheet", "render_summary"]
