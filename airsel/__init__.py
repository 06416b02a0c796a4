"""Size Airflex clutches and brakes."""
