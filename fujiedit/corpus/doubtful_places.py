"""The places of an utterance that a checker should listen to."""

from dataclasses import dataclass

from fujiedit.model.commands import AccentCommand, Command
from fujiedit.model.doubts import faulty_commands, is_uncertain
from fujiedit.model.editing import span_of
from fujiedit.model.utterance import Utterance

# In seconds: how long after T2 and after T0 a command is still heard most.
_ACCENT_TAIL, _PHRASE_TAIL = 0.1, 0.5
# Doubts that overlap are one place, up to this many seconds.
_LONGEST_PLACE = 1.5


@dataclass(frozen=True)
class Place:
    """A stretch in seconds, the doubtful commands in it, and what is doubtful about them."""

    start: float
    end: float
    commands: tuple[Command, ...] = ()
    reasons: tuple[str, ...] = ()


def place_of(command: Command, reason: str = "") -> Place:
    """Return the stretch in which a command and its word are heard."""
    start, end = span_of(command)
    end += _ACCENT_TAIL if isinstance(command, AccentCommand) else _PHRASE_TAIL
    if (link := command.link) and isinstance(command, AccentCommand):
        start, end = min(start, link.start), max(end, link.end)
    return Place(start, end, (command,), (reason,) if reason else ())


def doubtful_places(utterance: Utterance) -> list[Place]:
    """Return in time order where commands are uncertain or odd, or rest on little F0."""
    parameters = utterance.parameters
    reasons = {c: f"certainty {c.certainty:.2f}" for c in parameters.commands if is_uncertain(c)}
    reasons |= faulty_commands(parameters, utterance.track)
    single = (place_of(command, why) for command, why in reasons.items() if not command.is_fixed)
    places: list[Place] = []
    for place in sorted(single, key=lambda place: place.start):
        last = places[-1] if places else None
        if last and place.start < last.end and place.end - last.start <= _LONGEST_PLACE:
            commands, whys = last.commands + place.commands, last.reasons + place.reasons
            places[-1] = Place(last.start, max(last.end, place.end), commands, whys)
        else:
            places.append(place)
    return places
