"""How much input is accepted. Each limit is far above real use, and is listed in docs/deck.md."""

FILE_BYTES = 200_000_000
NESTING = 50
VALUES = 30_000_000
ALIASED_VALUES = 5_000_000  # what aliases and merges may add to a deck when written out
EXPRESSION_CHARACTERS = 5_000
EXPRESSION_NESTING = 50
EXPRESSION_TOTAL_CHARACTERS = 20_000_000  # over all the different expressions of a deck
LARGEST_NUMBER = 1e50
TABLE_ROWS = 2_000_000
TABLE_COLUMNS = 200
CASES = 10_000  # load cases, combinations and envelopes together
LOADS = 20_000_000  # after lists and patterns are expanded
PATTERN_TESTS = 50_000_000  # different patterns times the names that each is tried on
ERRORS = 50
