"""A small layout layer on ReportLab's canvas: text, drawing, tables and page flow. Nothing here is about clutches."""
