"""Opening, saving, exporting and recovering, with the questions that they raise."""
