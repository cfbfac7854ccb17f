"""From a recording and its text to the tiers of words, syllables and phones."""
