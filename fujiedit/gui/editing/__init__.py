"""What the user can do to the open utterance, a module per kind of thing."""
