"""Running decks over many values of their parameters, and tabulating chosen results."""
