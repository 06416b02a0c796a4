"""The symbols, labels and phrases in which a result is written, and the worksheet that records each step."""
