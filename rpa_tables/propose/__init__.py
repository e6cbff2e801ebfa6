"""The only place that guesses: from sheets and the options given, to a Reading or a question."""
