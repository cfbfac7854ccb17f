"""The role of each tier: what the user says that it holds, or else what its name and labels say."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from statistics import fmean

from fujiedit.annotation import notation
from fujiedit.annotation.pauses import has_speech, spoken
from fujiedit.model.labels import Label, Tier, find_tier

# Projects and trained models keep these names.
SENTENCES = "sentences"
WORDS = "words"
SYLLABLES = "syllables"
MORAE = "morae"
PHONES = "phones"
STRESS = "stress"
TONES = "tones"
GROUPS = "accent groups"
ACCENT_TYPE = "accent type"
CONTEXTS = "contexts"
PITCH_ACCENTS = "pitch accents"
BREAKS = "breaks"
PART_OF_SPEECH = "part of speech"
CONJUGATION = "conjugation"
BOUNDARY_DEPTH = "boundary depth"
FOCUS = "focus"
SENTENCE_TYPE = "sentence type"
OTHER = "other"

ROLES = {
    SENTENCES: "Sentences or turns: a text to align, interval by interval",
    WORDS: "Words, with or without punctuation",
    SYLLABLES: "Syllables, which may carry stress marks or tone numbers",
    MORAE: "Morae, which accent types count",
    PHONES: "Phones, which may carry stress marks or tone numbers",
    STRESS: "Lexical stress: a number, or such as yes/no or S/W",
    TONES: "The lexical tones of Mandarin, 1 to 5",
    GROUPS: "Accent groups or accent phrases: the words that share one accent",
    ACCENT_TYPE: "The number of each group's accented mora, or 0",
    CONTEXTS: "HTS full-context labels, Japanese or English",
    PITCH_ACCENTS: "Accents as heard, such as ToBI's. They guide a fit only when named",
    BREAKS: "Phrase breaks as heard, such as ToBI's. They guide a fit only when named",
    PART_OF_SPEECH: "A feature for prediction",
    CONJUGATION: "A feature for prediction",
    BOUNDARY_DEPTH: "A feature for prediction",
    FOCUS: "The word in focus, for prediction",
    SENTENCE_TYPE: "Statement, question and so on, for prediction",
    OTHER: "Anything else. It guides a fit only when named",
}
# These were labelled from the melody. A fit that used them could not be judged against them.
FROM_MELODY = (PITCH_ACCENTS, BREAKS)
_INTERVALS_ONLY = (SENTENCES, WORDS, SYLLABLES, MORAE, PHONES, TONES, GROUPS, CONTEXTS)

# In lower case: the names that tools give, and the usual words in English, German, Dutch,
# French, Italian, Spanish, Portuguese, Basque, Russian, Chinese and Japanese.
_WORD_NAME = re.compile(
    r"(.*[ .])?(words?|text|ort( mau)?|ortho(graphy)?|wr?d|tokens?( ?align)?|w(o|ö|oe)rt(er?)?"
    r"|woord(en)?|mots?|parol[ae]|pala[bv]ras?|hitz(ak?)?|слов[оа]|[单單]?[词詞][语語]?|単?語)"
)
_NAMES = {
    GROUPS: r"accent(ual)? ?(group|phrase)s?|groups?|ags?|aps?|akzentgruppen?|アクセント句",
    SYLLABLES: r"syll?(able)?s?( ?align)?|mas|silben?|lettergre(ep|pen)|syllabe[sn]?"
    r"|s[íi]ll?ab(as?|e|ak)|слоги?|音[节節]",
    MORAE: r"mora[es]?|モーラ|拍",
    STRESS: r"stress(es)?|lexical stress|betonung",
    PHONES: r"phon(e|eme|etic)?s?( ?align)?|phn?|mau|segment(s|en?|os?|i)?|phonem|phonèmes?|laute?"
    r"|klank(en)?|fon(e[ns]?|i|os?|eem|em(as?|ak|en|i))|sons|звуки?|фон(ем)?[аы]|音[素位]",
    CONTEXTS: r"contexts",
    PART_OF_SPEECH: r"pos|parts? ?of ?speech|word ?class|wortart",
    CONJUGATION: r"conj(ugation)?( type)?|inflection",
    BOUNDARY_DEPTH: r"(boundary ?)?depth( code)?",
    FOCUS: r"fo[ck]us",
    SENTENCE_TYPE: r"sentence ?(type|mode)|modality",
    ACCENT_TYPE: r"(dictionary )?accent ?types?|アクセント型",
}
_BREAK_NAME = re.compile(r"break|^(bi|ip|intonational|intermediate)( phrases?)?$")
_ACCENT_NAME = re.compile(r"(pitch ?)?accents?|akzente?|prominences?|\w?to[bd]i|intonation")
_TONE_NAME = re.compile(r"(lexical )?tones?|pinyin")
_SMALLER_UNITS = re.compile(r"phon|phn|seg|syl|sílab|silb|mora|tone|^mau$", re.IGNORECASE)
# In seconds. Phones last about 0.08 on average, syllables about 0.18, and words about 0.3.
_LEAST_MEAN_SYLLABLE, _LEAST_MEAN_WORD, _MOST_MEAN_PHONE = 0.115, 0.14, 0.3
# Chinese and Japanese have no spaces, and about two signs to a word.
_WRITTEN_WORD = re.compile(r"[\u3040-\u30ff\u3400-\u9fff]{2,3}|[^\W\d_\u3040-\u9fff]\S*")
# In running speech, at least this share of the syllables or phones is stressed.
_LEAST_STRESSED = 0.1
# A tier's first labels tell enough, and those of a long recording would take long to read.
_SAMPLE = 400


def roles_of(tiers: Sequence[Tier]) -> tuple[str, ...]:
    """Return the role of each tier. Where several have the same, the first is the one used."""
    roles = [tier.role if can_have(tier, tier.role) else _inferred(tier) for tier in tiers]
    named = [at for at, role in enumerate(roles) if role == WORDS]
    if len(named) > 1:
        # Beside the words there may be a tier "Word" of word classes.
        best = max(named, key=lambda at: (tiers[at].role == WORDS, _variety(tiers[at])))
        for at in named:
            roles[at] = WORDS if at == best or tiers[at].role == WORDS else OTHER
    elif not named and (lone := lone_tier(tiers)):
        roles = [
            WORDS if t is lone and r == OTHER else r for t, r in zip(tiers, roles, strict=True)
        ]
    return tuple(roles)


def tier_with(tiers: Sequence[Tier], *roles: str) -> Tier | None:
    """Return the tier that is used for the first of these roles that occurs."""
    found = tiers_by_role(tiers)
    return next((found[role] for role in roles if role in found), None)


def tiers_by_role(tiers: Sequence[Tier]) -> dict[str, Tier]:
    """Return for each role the tier that the user gave it, or else the first that has labels."""
    found: dict[str, Tier] = {}
    pairs = zip(tiers, roles_of(tiers), strict=True)
    for tier, role in sorted(pairs, key=lambda pair: pair[0].role != pair[1]):
        if role not in found and has_speech(tier):
            found[role] = tier
    return found


def role_by_name(name: str) -> str:
    """Return the role that a tier's name settles, whatever its labels, or ""."""
    names = _NAMES.items()
    return next((role for role, usual in names if re.fullmatch(usual, _plain(name))), "")


def is_named_as_words(tier: Tier) -> bool:
    return bool(_WORD_NAME.fullmatch(_plain(tier.name)))


def is_usual_name(name: str) -> bool:
    usual = [each.pattern for each in (_WORD_NAME, _BREAK_NAME, _ACCENT_NAME, _TONE_NAME)]
    return any(re.fullmatch(each, name.casefold()) for each in (*usual, *_NAMES.values()))


def word_count(text: str) -> int:
    """Return roughly how many words a text has, in any script."""
    return len(_WRITTEN_WORD.findall(text))


def lone_tier(tiers: Sequence[Tier]) -> Tier | None:
    """Return the only interval tier, if nothing speaks against taking its labels for words."""
    intervals = [tier for tier in tiers if not tier.is_points and has_speech(tier)]
    if len(intervals) != 1 or intervals[0].role or _SMALLER_UNITS.search(intervals[0].name):
        return None
    is_long = fmean(label.duration for label in spoken(intervals[0])) >= _LEAST_MEAN_WORD
    return intervals[0] if is_long and _inferred(intervals[0]) != SENTENCES else None


def can_have(tier: Tier, role: str) -> bool:
    return role in ROLES and not (tier.is_points and role in _INTERVALS_ONLY)


def with_roles(
    tiers: Sequence[Tier], chosen: Iterable[tuple[str, str]]
) -> tuple[tuple[Tier, ...], list[str]]:
    """Give tiers, by name, the roles that the user chose; "" leaves a role to be inferred.

    Also return why any choice could not be followed. In a corpus, not every file has every tier.
    """
    changed, problems = tuple(tiers), []
    for name, role in chosen:
        tier = find_tier(changed, name)
        if tier is None:
            problems.append(f"there is no tier '{name}' to give a role to")
        elif role and not can_have(tier, role):
            problems.append(f"the tier '{tier.name}' has points, and {role} are intervals")
        else:
            changed = tuple(replace(t, role=role) if t is tier else t for t in changed)
    return changed, problems


@lru_cache(maxsize=1024)
def _plain(name: str) -> str:
    """Return a name without its speaker, as in "Anna - words", "words@Anna" or "words [Anna]"."""
    parts = re.split(r" - |[@:\[\]()]", name.casefold())
    parts = [re.sub(r"[\s_-]+", " ", part).strip() for part in parts]
    return next(filter(is_usual_name, parts), " ".join(filter(None, parts)))


def _holds_sentences(labels: Sequence[Label], least_words: int) -> bool:
    """Say whether most of the time goes to labels of several words. Spaced phones are shorter."""
    counts = ((label.duration, word_count(label.text)) for label in labels)
    long = (time for time, n in counts if n >= least_words and time >= n * _LEAST_MEAN_SYLLABLE)
    return 2 * sum(long) > sum(label.duration for label in labels)


def _variety(tier: Tier) -> int:
    return len({label.text for label in spoken(tier)})


def _inferred(tier: Tier) -> str:
    role = WORDS if is_named_as_words(tier) else role_by_name(tier.name)
    labels = spoken(Tier(tier.name, tier.labels[:_SAMPLE]))
    is_long = bool(labels) and fmean(label.duration for label in labels) > _MOST_MEAN_PHONE
    if role == PHONES and is_long and _plain(tier.name).startswith("segment"):
        # Recognisers call their sentences so, even those of one word.
        return SENTENCES
    # A tier that is called words may have some such as "New York".
    if role in (WORDS, PHONES) and _holds_sentences(
        labels, 2 if "text" in tier.name.lower() else 3
    ):
        return SENTENCES
    if can_have(tier, role):
        return role
    name, texts = _plain(tier.name), [label.text.strip() for label in labels]
    if _BREAK_NAME.search(name):
        return BREAKS
    if 2 * sum(map(notation.is_tobi, texts)) > len(texts):
        return PITCH_ACCENTS if any(map(notation.is_pitch_accent, texts)) else BREAKS
    if _ACCENT_NAME.fullmatch(name):
        return PITCH_ACCENTS
    if "stress" in name:
        return STRESS
    if tier.is_points or not labels:
        return PITCH_ACCENTS if _TONE_NAME.fullmatch(name) else OTHER
    role = _by_labels(name, texts, fmean(label.duration for label in labels))
    return SENTENCES if role == OTHER and _holds_sentences(labels, 2) else role


def _by_labels(name: str, texts: Sequence[str], mean_duration: float) -> str:
    if 2 * sum("/A:" in text and "/B:" in text for text in texts) > len(texts):
        return CONTEXTS
    toned = [text for text in texts if notation.tone_number(text)]
    if _TONE_NAME.fullmatch(name):
        return TONES if toned else PITCH_ACCENTS
    if notation.are_yes_or_no(texts) and len(texts) > 1:
        plain = {text.casefold() for text in texts}
        if plain & {"stressed", "unstressed"}:
            return STRESS
        # A bare yes or no does not say what was asked.
        return PITCH_ACCENTS if plain & {"accented", "unaccented", "plain"} else OTHER
    stressed = sum(notation.marked_stress(text) >= 1 and len(text) > 2 for text in texts)
    is_pinyin = 2 * sum(bool(notation.PINYIN_FINAL.fullmatch(t)) for t in texts) >= len(texts) > 2
    if is_pinyin or stressed >= max(2, _LEAST_STRESSED * len(texts)):
        return SYLLABLES if mean_duration >= _LEAST_MEAN_SYLLABLE else PHONES
    return OTHER
