"""Model in, results out."""
