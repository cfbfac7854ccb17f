"""The ways to predict commands, a module each."""
