"""From a Reading alone to a model or to counts. Nothing here reads a heading, or guesses."""
