"""Numbers and units of measure: reading them from text into SI, and showing SI figures to a reader."""
