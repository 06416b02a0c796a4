"""The entry points: HTTP API, portal, spreadsheet intake, command line and local supervisor."""
