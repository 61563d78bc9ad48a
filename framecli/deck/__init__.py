"""Text to a plain tree that knows its lines."""
