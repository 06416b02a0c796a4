"""What a caller can do, for the API and the portal alike."""
