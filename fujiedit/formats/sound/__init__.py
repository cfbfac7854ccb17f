"""The two libraries that decode recordings, and the choice between them."""
