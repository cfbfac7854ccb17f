"""The features that prediction takes from a script."""
