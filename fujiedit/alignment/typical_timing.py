"""Labels for a text that nobody has spoken: its pronunciation, at typical durations."""

from fujiedit.alignment.languages import language_code
from fujiedit.alignment.phones import is_nucleus
from fujiedit.alignment.pronouncing import pronounced_text
from fujiedit.alignment.syllables import PRIMARY
from fujiedit.alignment.tiers import AlignedLabels, made_tiers
from fujiedit.errors import FujieditError
from fujiedit.model.labels import Label, Tier

# In seconds: round figures for read speech, at about five syllables a second.
_PHONE, _STRESSED_VOWEL, _PAUSE = 0.07, 0.11, 0.3
# Speakers slow down on the last syllable before a pause.
_FINAL_LENGTHENING = 1.5


def typical_tiers(text: str, language: str) -> list[Tier]:
    """Return the tiers that aligning would make, with a pause at each punctuation mark."""
    said = [word for word in pronounced_text(text, language_code(language)) if not word.mark]
    if not said:
        raise FujieditError("the text has no words")
    words, syllables, phones, types, time = [], [], [], [], _PAUSE
    for word in said:
        word_start, parts = time, word.pronunciations[0]
        is_last = word.ends_clause or word is said[-1]
        for number, syllable in enumerate(parts, 1):
            start, stretch = time, _FINAL_LENGTHENING if is_last and number == len(parts) else 1
            for phone in syllable.phones:
                is_long = is_nucleus(phone) and syllable.text.startswith(PRIMARY)
                end = round(time + stretch * (_STRESSED_VOWEL if is_long else _PHONE), 3)
                phones.append(Label(time, time := end, phone))
            syllables.append(Label(start, time, syllable.text))
        words.append(Label(word_start, time, word.text))
        if word.accent_type is not None:
            types.append(Label(word_start, time, word.accent_type))
        time = round(time + _PAUSE * is_last, 3)
    labels = AlignedLabels(tuple(words), tuple(syllables), tuple(phones), tuple(types))
    return made_tiers(labels, 0.0, time)
