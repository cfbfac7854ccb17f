"""What follows from a statement: its stretch is searched again, under all the statements."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from fujiedit.annotation.label_slots import LabelSlots
from fujiedit.annotation.links import describe_link
from fujiedit.annotation.reading import WordReading, read_words, with_statements, words_or_nuclei
from fujiedit.annotation.slots import LAG
from fujiedit.errors import FujieditError
from fujiedit.extraction import following
from fujiedit.extraction.neighbourhood import Neighbourhood, Span
from fujiedit.extraction.refining import rival_readings
from fujiedit.extraction.search.problem import problem_for
from fujiedit.extraction.settings import ALL_TIERS, Settings
from fujiedit.model import editing
from fujiedit.model.commands import AccentCommand, Command, Parameters
from fujiedit.model.reading import MARKS, Statement, describe_mark
from fujiedit.model.utterance import Utterance

# In seconds: the commands this close to the word are found anew.
_REACH = 1.0
# In seconds: in speech that is longer than this, one word is no reason to move Fb.
_LONGEST_SENTENCE = 12.0
_MOST_ALTERNATIVES = 5


def refit_for(
    utterance: Utterance,
    settings: Settings,
    statements: Sequence[Statement] = (),
    withdrawn: Sequence[Statement] = (),
) -> Parameters:
    """Return the parameters that follow from making some statements and withdrawing others.

    The statements lie close together. `with_statements` records them in the utterance.
    """
    utterance = with_statements(utterance, statements, withdrawn=withdrawn)
    said = [*statements, *withdrawn]
    words = min(s.start for s in said), max(s.end for s in said)
    times = [words[0] - _REACH, words[1] + _REACH]
    touched = editing.commands_touching(utterance.parameters, *times)
    times += [time for command in touched for time in editing.span_of(command)]
    # Their words must lie in the span too, or these could not get their commands back.
    times += [time for c in touched if c.link for time in (c.link.start - LAG, c.link.end)]
    span = min(times) - LAG, max(times) + LAG
    # The statements decide, and not a tier that the settings name.
    settings = replace(settings, tier=ALL_TIERS, accented="")
    around = Neighbourhood(utterance, settings, span)
    problem, fit = around.problem, around.fit
    for each in statements:
        # A phrase may well begin with a voiceless word.
        heard = problem.evidence.between(each.start, each.end + _REACH * (each.mark == "phrase"))
        if each.holds and not len(heard.times):
            raise FujieditError("there is no F0 here, so no command can be fitted")
    if not (around.has_f0 and problem.guide):
        return utterance.parameters
    overruled = _overruled(utterance, fit, statements)
    kept = [c for c in fit.commands if c not in overruled and (c.is_fixed or c not in touched)]
    guide = problem.guide.leaning_to(fit, but=said) if touched else problem.guide
    found = replace(problem, guide=guide).search(fit.with_commands(kept), span).parameters
    earlier = [phrase for phrase in found.phrases if phrase.onset < span[0]]
    found = problem.refine(found, [*earlier[-1:], *(set(found.commands) - set(kept))], span=span)
    found = _with_old_doubts(utterance, problem.without_idle(found, keep=kept), span, said)
    for word in _read_stated(utterance, found, statements):
        if any(holds and mark not in word.commands for mark, holds in word.stated.items()):
            raise FujieditError("the commands that you have placed or stated leave no room")
    return _with_free_base(utterance, settings, around.put_back(found))


def _with_old_doubts(
    utterance: Utterance, found: Parameters, span: Span, said: Sequence[Statement]
) -> Parameters:
    """Keep what Auto PAC thought of the other words. A search that leans to a fit is too sure."""
    old, slots = utterance.parameters, words_or_nuclei(utterance)
    if slots is None:
        return found
    changes: dict[Command, Command] = {}
    readings = (read_words(fit, slots, utterance.statements, *span) for fit in (old, found))
    for was, now in zip(*readings, strict=True):
        for mark, command in now.commands.items():
            earlier = was.commands.get(mark, command).certainty
            changes[command] = replace(command, certainty=1.0 if mark in now.stated else earlier)
    # Under a statement that is now withdrawn, Auto PAC was certain.
    withdrawn = [s for s in said if s not in utterance.statements]
    fresh = {w.start: w for s in withdrawn for w in found.chances if s.start <= w.start < s.end}
    chances = tuple(fresh.get(w.start, w) for w in old.chances) if fresh else old.chances
    commands = (c if c.is_fixed else changes.get(c, c) for c in found.commands)
    return replace(found.with_commands(commands), chances=chances)


def _read_stated(
    utterance: Utterance, fit: Parameters, statements: Sequence[Statement]
) -> list[WordReading]:
    """Return the words that some statements are about, as `fit` reads them."""
    slots, times = words_or_nuclei(utterance), [t for s in statements for t in (s.start, s.end)]
    return read_words(fit, slots, statements, min(times), max(times)) if slots and times else []


def _overruled(
    utterance: Utterance, fit: Parameters, statements: Sequence[Statement]
) -> list[Command]:
    """Return the commands that statements deny. A newer statement overrules an older drag."""
    denied = [
        (command.onset, type(command))
        for word in _read_stated(utterance, fit, statements)
        for mark, command in word.commands.items()
        if word.stated.get(mark) is False
    ]
    found = [command for command in fit.commands if (command.onset, type(command)) in denied]
    if any(command.locked for command in found):
        raise FujieditError("its command is locked; unlock that first")
    return found


def _with_free_base(utterance: Utterance, settings: Settings, fit: Parameters) -> Parameters:
    """Refine a whole sentence with its Fb, unless the user or a speaker's Fb has settled that."""
    assert utterance.track is not None
    policy = utterance.result.made.base_policy if utterance.result else ""
    is_given = fit.base_locked or fit.base_pinned or settings.base_frequency
    is_held = is_given or policy not in ("", "estimated")
    if is_held or np.ptp(utterance.track.voiced_times) > _LONGEST_SENTENCE:
        return fit
    problem = problem_for(utterance, replace(settings, signed=fit.signed))
    lowest, highest = problem.rules.base_range
    is_usual = lowest - 1e-6 <= fit.base_frequency <= highest + 1e-6
    return problem.refine(fit) if is_usual or utterance.result is None else fit


@dataclass(frozen=True)
class Alternative:
    """Another reading of a place. `name` says how it differs, and `statements` would ask for it."""

    name: str
    statements: tuple[Statement, ...]
    parameters: Parameters


def alternatives(utterance: Utterance, settings: Settings, span: Span) -> list[Alternative]:
    """Return the likeliest other readings of the words in a span, each with its fit.

    Tones are not a matter of accents, so a tone language gets the search's rival commands instead.
    """
    slots = words_or_nuclei(utterance)
    if slots is None or utterance.parameters.signed:
        rivals = rival_readings(utterance, settings, *span)
        return [Alternative(f"other commands {at}", (), fit) for at, fit in enumerate(rivals, 1)]
    near = _near(utterance.parameters, slots, utterance, span)
    found = {each.name: each for each in _without_hats(utterance, near, span)}
    for statements in _likely_statements(near, span):
        try:
            fit = refit_for(utterance, settings, statements)
        except FujieditError:
            continue
        changes = [
            describe_mark(mark, mark in new.commands, describe_link(new.word))
            for old, new in zip(near, _near(fit, slots, utterance, span), strict=True)
            for mark in sorted(old.commands.keys() ^ new.commands.keys())
        ]
        if name := ", ".join(sorted(changes, key=lambda change: change.startswith("no "))):
            found.setdefault(name, Alternative(name, statements, fit))
        if len(found) >= _MOST_ALTERNATIVES:
            break
    return list(found.values())


def _without_hats(
    utterance: Utterance, near: Sequence[WordReading], span: Span
) -> Iterator[Alternative]:
    """Give each word of a hat pattern a peak of its own, which no mark can ask for."""
    accented = [(word, word.commands["accent"]) for word in near if "accent" in word.commands]
    for (first, hat), (second, same) in pairwise(accented):
        is_here = first.word.start < span[1] and span[0] < second.word.end
        is_free = hat in utterance.parameters.accents and not hat.is_fixed
        if isinstance(hat, AccentCommand) and hat == same and is_here and is_free:
            # The descent can close a dip between the two, but would not find one.
            rise, fall = (editing.unlinked(c) for c in editing.split(hat, second.word.start - LAG))
            peaks = (
                replace(rise, offset=(rise.onset + rise.offset) / 2, link=first.word),
                replace(fall, offset=(fall.onset + fall.offset) / 2, link=second.word),
            )
            limits = np.array([[hat.onset - LAG, hat.offset + LAG]] * 2)
            edit = following.exchange(utterance, [hat], peaks, free=dict.fromkeys(peaks, limits))
            yield Alternative(
                f"separate accents on {describe_link(first.word, second.word)}",
                (first.statement("accent", True), second.statement("accent", True)),
                edit.applied_to(utterance.parameters),
            )


def _near(
    fit: Parameters, slots: LabelSlots, utterance: Utterance, span: Span
) -> list[WordReading]:
    return read_words(fit, slots, utterance.statements, span[0] - _REACH, span[1] + _REACH)


def _likely_statements(near: Sequence[WordReading], span: Span) -> list[tuple[Statement, ...]]:
    """Change one mark in the span, or move it to the next word. The most doubtful come first."""
    scored: list[tuple[float, tuple[Statement, ...]]] = []
    for at, word in enumerate(near):
        if word.word.end <= span[0] or word.word.start >= span[1]:
            continue
        for mark in MARKS:
            has = mark in word.commands
            change = word.statement(mark, not has)
            scored.append((word.doubt(mark) + 0.1 * has, (change,)))
            for other in (*near[max(at - 1, 0) : at], *near[at + 1 : at + 2]):
                if (mark in other.commands) != has and mark not in other.stated:
                    doubt = (word.doubt(mark) + other.doubt(mark)) / 2
                    scored.append((doubt, (change, other.statement(mark, has))))
    scored.sort(key=lambda pair: -pair[0])
    return [statements for _, statements in scored[: 2 * _MOST_ALTERNATIVES]]
