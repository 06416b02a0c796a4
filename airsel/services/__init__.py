"""The ways in: HTTP API, portal, spreadsheet intake, command line and local supervisor."""
