"""What influence lines and moving loads share: a unit load that may stand anywhere on a path."""
