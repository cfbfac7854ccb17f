"""Which utterances there are, and who speaks them: folders, items, speakers and conditions."""
