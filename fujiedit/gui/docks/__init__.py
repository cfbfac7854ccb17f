"""The panels beside the lanes."""
