"""What a team can do with quotes, for the API and the portal alike. Every look-up is by team.

Any action may raise NoSuchQuote. One that is refused, with RequestError, NotNow, NotAllowed, NoSuchLine, Outdated,
KeyReused or Overloaded, changes nothing.
"""
