"""The Fujisaki model of intonation: fit it, edit it, hear it."""
