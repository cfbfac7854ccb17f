"""Blind checks, stimuli and experiments in the window."""
