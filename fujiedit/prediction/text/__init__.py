"""From label tiers and punctuated text to accent groups and their features."""
