"""Finding text in the labels, of the open utterance or of all files of the list."""
