"""The lanes: views of the utterance on one time axis, each with its own drawing and mouse."""
