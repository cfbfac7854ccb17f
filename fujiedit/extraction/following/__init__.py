"""Refitting the commands around an edit by hand, quickly enough to be part of the edit."""
