"""What a trained model is, in a few lines for the user."""

from fujiedit.prediction.training import Model
from fujiedit.prediction.voices import ANY

# Table 3 of Navas and colleagues has six.
_FEATURES_SHOWN = 6


def describe(model: Model) -> list[str]:
    """Return the method, the Fb of each voice, and each tree's most important features."""
    lines = [f"{model.settings.method}, trained on {len(model.utterances)} utterances"]
    for speaker in model.voices.speakers or [ANY]:
        values = (f"{s} {model.voices.at(speaker, s):g} Hz" for s in model.voices.styles or [ANY])
        whose = f" of speaker {speaker}" if speaker else ""
        lines.append(f"Fb{whose}: {', '.join(value.strip() for value in values)}")
    for title, trees in model.trees().items():
        if ranked := list(trees.importances.items())[:_FEATURES_SHOWN]:
            lines.append(f"importance for {title}: {', '.join(f'{n} {v:.0f}' for n, v in ranked)}")
    return lines
