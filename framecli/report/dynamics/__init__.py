"""The reports of the spectrum, harmonic and time-history analyses."""
