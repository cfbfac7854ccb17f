"""Hearing the open utterance: sources, loop, play cursor, device and WAV export."""
