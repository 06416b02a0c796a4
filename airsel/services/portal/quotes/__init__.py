"""Working on a quote: its lines and details, its offers, and the page on which a customer answers."""
