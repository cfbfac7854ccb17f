"""Files of labels: a module per format."""
