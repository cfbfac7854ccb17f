"""Phrase commands, accent commands, and the parameter set that holds them."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal

from fujiedit.model.arrays import Floats
from fujiedit.model.ordered_commands import OrderedAccents, OrderedPhrases
from fujiedit.model.reading import WordChances

DEFAULT_ALPHA = 2.0
DEFAULT_BETA = 20.0
DEFAULT_GAMMA = 0.9
# What can be set by hand. Files may hold other values.
ALPHA_LIMITS = (0.2, 20.0)
BETA_LIMITS = (2.0, 100.0)
GAMMA_LIMITS = (0.1, 1.0)

# Where the ceiling gamma applies: to the whole pulse (Mixdorff's tools, and so every PAC file),
# or to each of its two steps (Fujisaki's papers).
Convention = Literal["pulse", "step"]


LinkKind = Literal["word", "group", "syllable", "boundary", "extra", "phrase"]


@dataclass(frozen=True)
class Link:
    """The stretch of speech that a command belongs to, from `start` to `end` in seconds.

    An accent command belongs to a word, an accent `group` or a toned syllable, or is the
    `boundary` rise at the end of one. An `extra` one lies there only to follow the F0, and serves
    no word. A phrase command belongs to the `phrase` that begins with the stretch.
    """

    kind: LinkKind
    start: float
    end: float
    text: str = ""


@dataclass(frozen=True)
class PhraseCommand:
    """An impulse of size `magnitude` (Ap) at `onset` (T0, in seconds); `alpha` is in 1/s.

    `certainty` is the probability that a labeller would keep the command. It is None unless the
    command is as a fit left it. A `pinned` command has been placed by hand. Fits leave it alone, as
    they do a `locked` one, but the hand can move it again.
    """

    onset: float
    magnitude: float
    alpha: float = DEFAULT_ALPHA
    locked: bool = False
    certainty: float | None = None
    link: Link | None = None
    pinned: bool = False

    @property
    def is_fixed(self) -> bool:
        return self.locked or self.pinned


@dataclass(frozen=True)
class AccentCommand:
    """A pedestal of height `amplitude` (Aa) from `onset` (T1) to `offset` (T2), in seconds.

    In a hat pattern its rise accents the word of `link`, and its fall that of `second_link`.
    """

    onset: float
    offset: float
    amplitude: float
    beta: float = DEFAULT_BETA
    locked: bool = False
    certainty: float | None = None
    link: Link | None = None
    second_link: Link | None = None
    pinned: bool = False

    @property
    def is_fixed(self) -> bool:
        return self.locked or self.pinned

    @property
    def duration(self) -> float:
        return self.offset - self.onset


Command = PhraseCommand | AccentCommand


@dataclass(frozen=True)
class Parameters:
    """Everything that determines a model contour. Commands are kept in order of onset.

    `base_frequency` is Fb in Hz. `alpha` and `beta` are what new commands get; each command keeps
    its own. `signed` says that negative accent commands are intended, as in a tone language.
    `pac_lines` keeps the lines of the PAC file that this set came from, to write them back alike.
    `chances` has what Auto PAC thought of each word, in order of time. If `base_pinned`, Fb was
    set by hand, and fits leave it alone.
    """

    base_frequency: float
    phrases: tuple[PhraseCommand, ...] = ()
    accents: tuple[AccentCommand, ...] = ()
    alpha: float = DEFAULT_ALPHA
    beta: float = DEFAULT_BETA
    gamma: float = DEFAULT_GAMMA
    convention: Convention = "pulse"
    base_locked: bool = False
    signed: bool = False
    pac_lines: tuple[str, ...] = field(default=(), compare=False, repr=False)
    chances: tuple[WordChances, ...] = field(default=(), compare=False, repr=False)
    base_pinned: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "phrases", OrderedPhrases.of(self.phrases))
        object.__setattr__(self, "accents", OrderedAccents.of(self.accents))

    @property
    def commands(self) -> tuple[Command, ...]:
        """The phrase commands, then the accent commands."""
        return (*self.phrases, *self.accents)

    @property
    def phrase_table(self) -> Floats:
        """A row (T0, Ap, alpha) per phrase command."""
        return OrderedPhrases.of(self.phrases).table

    @property
    def accent_table(self) -> Floats:
        """A row (T1, T2, Aa, beta) per accent command."""
        return OrderedAccents.of(self.accents).table

    def with_commands(self, commands: Iterable[Command]) -> "Parameters":
        """Return this set with the given commands in place of all its own."""
        commands = tuple(commands)
        return replace(
            self,
            phrases=tuple(c for c in commands if isinstance(c, PhraseCommand)),
            accents=tuple(c for c in commands if isinstance(c, AccentCommand)),
        )
