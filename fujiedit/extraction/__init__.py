"""From an F0 track to commands, by methods that run in stages."""
