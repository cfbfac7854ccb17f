"""Aligning texts in the window: the open utterance, a selection, or the files of the list."""
