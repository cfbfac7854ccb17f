"""From text and labels to commands."""
