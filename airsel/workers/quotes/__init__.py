"""The work that a quote gives the workers: sizing its lines, printing its offers, and building its files."""
