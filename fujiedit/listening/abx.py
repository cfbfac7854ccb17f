"""A quick blind check of whether two sounds can be told apart."""

import random
from dataclasses import dataclass, field

from fujiedit.listening.statistics import SIGNIFICANCE, guessing_probability


@dataclass
class AbxCheck:
    """A fixed number of trials, in each of which X is A (0) or B (1) by the toss of a coin.

    The number is fixed in advance because stopping at a lucky moment would spoil the p value.
    """

    trials: int
    seed: int | None = None
    answers: list[int] = field(default_factory=list, init=False)

    def __post_init__(self) -> None:
        generator = random.Random(self.seed)
        self._hidden = [generator.randrange(2) for _ in range(self.trials)]

    @property
    def is_finished(self) -> bool:
        return len(self.answers) >= self.trials

    @property
    def x(self) -> int:
        return self._hidden[len(self.answers)]

    @property
    def correct(self) -> int:
        return sum(said == was for said, was in zip(self.answers, self._hidden, strict=False))

    @property
    def p_value(self) -> float:
        return guessing_probability(self.correct, len(self.answers))

    def verdict(self) -> str:
        """Return the score, its p value and what follows from them."""
        p = "p < 0.001" if self.p_value < 0.001 else f"p = {self.p_value:.3f}"
        score = f"{self.correct} of {len(self.answers)} right, {p} (one-sided binomial)."
        if self.p_value < SIGNIFICANCE:
            return f"{score}\nGuessing rarely does so well, so you probably hear a difference."
        return f"{score}\nGuessing could do as well. That does not prove that they sound alike."
