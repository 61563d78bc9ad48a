"""What the spectrum, harmonic and time-history analyses are made of."""
