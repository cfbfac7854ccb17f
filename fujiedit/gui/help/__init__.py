"""Finding out what the editor can do."""
