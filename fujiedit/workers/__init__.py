"""Work in other processes, for the window and for batches alike."""
