"""A structural solver for frames, trusses and grillages."""
