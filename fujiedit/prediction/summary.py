"""What a trained model is, in a few lines for the user."""

from fujiedit.prediction.training import Model
from fujiedit.prediction.voices import ANY

# Table 3 of Navas and colleagues has six.
_FEATURES_SHOWN = 6


def describe_voices(model: Model) -> list[str]:
    """Return a line for each speaker, with the Fb of each style."""
    lines = []
    for speaker in model.voices.speakers or [ANY]:
        values = (f"{s} {model.voices.at(speaker, s):g} Hz" for s in model.voices.styles or [ANY])
        whose = f" of speaker {speaker}" if speaker else ""
        lines.append(f"Fb{whose}: {', '.join(value.strip() for value in values)}")
    return lines


def describe_trees(model: Model) -> list[str]:
    """Return a line for each tree that has a split, with its most important features."""
    lines = []
    for title, trees in model.trees().items():
        if ranked := list(trees.importances.items())[:_FEATURES_SHOWN]:
            listed = ", ".join(f"{name} ({value:.0f})" for name, value in ranked)
            lines.append(f"importances for {title}: {listed}")
    return lines
