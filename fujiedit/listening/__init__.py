"""Sources to compare by ear, stimuli, experiments and their results."""
