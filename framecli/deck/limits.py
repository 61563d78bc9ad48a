"""Limits on the size of input. Each is far above real use, and is listed in docs/deck.md."""

FILE_BYTES = 200_000_000
NESTING = 50
VALUES = 30_000_000  # counted by the signs that separate them
ALIASED_VALUES = 5_000_000  # what aliases and merges may add to a deck when written out
REPEAT_ROUNDS = 500_000  # of all the entries together, before `if`
DEPENDENT_RANGE_ROUNDS = 25  # the least that a range counts as, where it must be found anew for each round
REPEATED_VALUES = 10_000_000
CONDITION_CHARACTERS = 500
EXPRESSION_CHARACTERS = 5_000
EXPRESSION_NESTING = 50
LONG_EXPRESSION = 100  # characters
EXPRESSION_TOTAL_CHARACTERS = 2_000_000  # over all the different long expressions of a deck
LARGEST_NUMBER = 1e50
SECTION_SIZES = (1e-15, 1e15)  # shear areas need their eighth power, which must stay within floating point
TABLE_ROWS = 2_000_000
TABLE_COLUMNS = 200
TABLE_TITLE_ROWS = 50  # above the header
CASES = 10_000  # load cases, combinations and envelopes together
CODE_COMBINATIONS = 50_000  # that a code makes for one envelope, before repeats are left out
LOADS = 20_000_000  # after lists and patterns are expanded
PATTERN_CHARACTERS = 200
PATTERN_TESTS = 50_000_000  # names that patterns are tried on, and names that they stand for
ERRORS = 50
