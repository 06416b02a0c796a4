"""A small layout layer on ReportLab's canvas: measured text, drawing, tables and page flow. It knows no clutches."""
