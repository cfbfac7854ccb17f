"""The order of an experiment's trials, and the sound of one."""

import math
import random
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from fujiedit.formats.audio import read_recording
from fujiedit.listening.experiment import Experiment
from fujiedit.listening.mixer import faded
from fujiedit.model.recording import Recording

_FEWEST_ITEMS_KEPT_APART = 3


@dataclass(frozen=True)
class Trial:
    """`item` is the stimulus or pair that is judged, and `sounds` is what is played, in order.

    Practice trials have `block` 0.
    """

    block: int
    item: tuple[str, ...]
    sounds: tuple[str, ...]


def plan_trials(experiment: Experiment, participant: str) -> list[Trial]:
    """Return a participant's trials, practice first. Seed and name decide the order.

    No stimulus or pair comes twice running, not across blocks either. With one or two pairs that
    cannot be, or would be a fixed alternation, so only identical trials are kept apart.
    """
    design, items = experiment.design, experiment.items
    identity = partial(trial_identity, experiment)

    def shuffled_blocks(blocks: Iterable[int], seed: str) -> list[Trial]:
        generator = random.Random(seed)
        trials: list[Trial] = []
        for block in blocks:
            waiting = [Trial(block, i, sounds) for i in items for sounds in experiment.orders(i)]
            last = identity(trials[-1]) if trials else None
            trials += _shuffled(waiting, identity, last, generator)
        return trials

    # The web page repeats this plan in JavaScript (resources/page/order.js).
    seed = f"{design.seed}/{participant}"
    rounds = math.ceil(design.practice * design.blocks / experiment.trial_count)
    practice = shuffled_blocks([0] * rounds, f"{seed}/practice")[: design.practice]
    return practice + shuffled_blocks(range(1, design.blocks + 1), seed)


def trial_identity(experiment: Experiment, trial: Trial) -> object:
    """Return what two trials in a row must not have in common."""
    if experiment.design.allow_repeats:
        return trial
    return trial.item if len(experiment.items) >= _FEWEST_ITEMS_KEPT_APART else trial.sounds


def trial_sound(experiment: Experiment, trial: Trial) -> tuple[Recording, list[float]]:
    """Return a trial's sounds as one, each after its silence, and the time at which each begins."""
    sounds = [read_recording(experiment.sound_path(name)) for name in trial.sounds]
    rate = sounds[0].rate
    silence = np.zeros(round(experiment.design.gap * rate), dtype=np.float32)
    parts = [part for sound in sounds for part in (silence, faded(sound.samples, rate))]
    ends = np.cumsum([len(part) for part in parts]) / rate
    return Recording(np.concatenate(parts), rate), ends[::2].tolist()


def _shuffled(
    waiting: list[Trial],
    identity: Callable[[Trial], object],
    last: object,
    generator: random.Random,
) -> list[Trial]:
    left = Counter(map(identity, waiting))
    most = max(left.values())
    order = []
    while waiting:
        # Equal trials must not follow each other. A kind that makes up over half of those still
        # waiting must come now, or too few others would be left to put between them.
        pressing = (
            [k for k in left if 2 * left[k] > len(waiting)] if len(waiting) < 2 * most else []
        )
        while True:
            # Only `random()` is promised to give the same numbers in every version of Python.
            index = int(generator.random() * len(waiting))
            drawn = identity(waiting[index])
            if drawn in pressing or (drawn != last and not pressing):
                break
        order.append(waiting.pop(index))
        left[drawn] -= 1
        last = drawn
    return order
