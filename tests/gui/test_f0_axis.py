import shutil

import numpy as np
import pytest

from fujiedit.gui.corpus.choices import RuleChoice
from fujiedit.gui.forms import NumberBox
from fujiedit.gui.lanes.pitch import PitchLane


def test_the_axis_is_fixed_for_one_speaker_of_a_folder(user, window, tmp_path):
    folder = tmp_path / "corpus"
    folder.mkdir()
    rows = "".join(f"{n / 100} {100 + n}\n" for n in range(50))
    (folder / "ana1.txt").write_text(f"time f0\n{rows}", "utf-8")
    for name in ("ana2", "bob1"):
        shutil.copy(folder / "ana1.txt", folder / f"{name}.txt")
    user.open(folder)
    lane = window.lanes.lane(PitchLane)
    free = lane.value_range

    def fix(dialog):
        for box, hertz in zip(dialog.findChildren(NumberBox), (50, 400), strict=True):
            box.setValue(hertz)
        dialog.findChild(RuleChoice).set_rule("name:1-3")
        user.click_button(dialog, "Fix")

    user.will(fix)
    user.choose("pitch.fix_axis")
    user.press("PgDown")
    assert (window.document.utterance.name, lane.axis_title()) == ("ana2", "F0 (Hz), fixed")
    assert np.exp(lane.value_range) == pytest.approx([50, 400])
    user.press("PgDown")
    assert lane.value_range == free
    user.press("PgUp")
    user.choose("pitch.free_axis")
    assert lane.value_range == free
