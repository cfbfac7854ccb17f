"""Frozen values and pure functions: commands, contour, F0 track, labels, utterance."""
