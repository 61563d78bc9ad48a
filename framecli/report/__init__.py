"""Results as text, JSON and other formats, and their comparison with expected values."""
