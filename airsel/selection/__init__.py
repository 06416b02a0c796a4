"""Request and result schemas, units, formulas, duties, checks and ranking. No I/O."""
