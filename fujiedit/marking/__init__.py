"""From commands to accent and break labels."""
