"""What labels mean: words, syllables, stress, tones, accent groups, pauses and breaks."""
