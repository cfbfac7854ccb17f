"""Files of F0: a module per format."""
