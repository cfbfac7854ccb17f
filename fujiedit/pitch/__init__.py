"""Measuring F0: our own tracker, and the candidates that a user mends a track with."""
