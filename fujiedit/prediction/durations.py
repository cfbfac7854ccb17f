"""Trees for the durations of phones: section 4 of Hirose, Katsura and Minematsu (2003)."""

from collections.abc import Mapping, Sequence

from fujiedit.annotation.units import Script
from fujiedit.model.arrays import Floats
from fujiedit.model.labels import Label
from fujiedit.prediction.examples import Example
from fujiedit.prediction.learning.columns import Row
from fujiedit.prediction.learning.trees import Trees, fit_tree
from fujiedit.prediction.methods.hirose import by_style, group_rows
from fujiedit.prediction.settings import TrainingSettings
from fujiedit.prediction.text.features import label_features
from fujiedit.prediction.voices import ANY

_SECONDS = (0.005, 2.0)
_PAUSE = "pause"


def spoken_phones(script: Script) -> list[Label]:
    """Return the phones that get a duration: those in the words. Pauses keep theirs."""
    return [phone for word in script.words for s in word.syllables for phone in s.phones]


def fit_durations(examples: Sequence[Example], settings: TrainingSettings) -> dict[str, Trees]:
    """Grow a tree for each style. Without a tier of phones there are none."""
    usable = [example for example in examples if spoken_phones(example.script)]
    trees = {}
    for style, own in by_style(usable).items() if usable else ():
        rows = [row for e in own for row in _phone_rows(e.script, settings.hirose.word_features)]
        durations = [phone.duration for e in own for phone in spoken_phones(e.script)]
        trees[style] = fit_tree(rows, durations, leaf_size=settings.fewest_in_leaf)
    return trees


def predict_durations(trees: Mapping[str, Trees], script: Script) -> Floats:
    """Return a duration in seconds for each of the `spoken_phones`."""
    tree = trees.get(script.style, trees[ANY])
    return tree.predict(_phone_rows(script, word_features=True)).clip(*_SECONDS)


def _phone_rows(script: Script, word_features: bool) -> list[Row]:
    rows: list[Row] = []
    for group, shared in zip(script.groups, group_rows(script), strict=True):
        # The pause is itself a duration, which the text does not give.
        del shared["pause before"]
        owners = [word for word in group.words for _ in word.syllables]
        first = len(rows)
        for number, (word, syllable) in enumerate(zip(owners, group.syllables, strict=True), 1):
            of_word = label_features(script, word, "of the word")
            for _ in syllable.phones:
                extra = of_word | {"phone in group": len(rows) - first + 1} if word_features else {}
                rows.append(shared | {"syllable in group": number} | extra)
    phones = spoken_phones(script)
    for at, (row, phone) in enumerate(zip(rows, phones, strict=True)):
        joins_last = at > 0 and phone.start - phones[at - 1].end < 0.01
        joins_next = at + 1 < len(phones) and phones[at + 1].start - phone.end < 0.01
        row["phone"] = phone.text
        row["phone before"] = phones[at - 1].text if joins_last else _PAUSE
        row["phone after"] = phones[at + 1].text if joins_next else _PAUSE
    return rows
