import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fujiedit.errors import FileError
from fujiedit.formats.format import Source
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.project import read_project
from fujiedit.formats.saving import save_utterance
from fujiedit.model.commands import AccentCommand, Link, PhraseCommand
from fujiedit.model.doubts import Place
from fujiedit.model.labels import Label, Tier
from fujiedit.model.origins import BatchRecord, Origin
from fujiedit.model.reading import Statement, WordChances
from fujiedit.model.track import PitchSettings
from fujiedit.model.utterance import Version

# Never to be changed: files of this version are in users' hands.
SAMPLE = Path(__file__).parent / "samples" / "version-1.fuji.json"


def test_everything_comes_back_exactly(take):
    opened = open_utterance(take / "take.wav")
    utterance = opened.utterance
    phrase = PhraseCommand(np.float64(-1 / 3), 0.1 + 0.2, 2.5, locked=True)
    accent = AccentCommand(0.5, 0.4, -1e-7, 21.0, True, 0.75, Link("word", 0.4, 0.6, "ja"))
    accent = replace(accent, second_link=Link("word", 0.6, 0.7, "nein"))
    changes = {"gamma": 0.95, "convention": "step", "base_locked": True, "signed": True}
    changes["base_pinned"] = True
    parameters = replace(utterance.parameters.with_commands([phrase, accent]), **changes)
    parameters = replace(parameters, chances=(WordChances(0.4, 0.6, 0.25, 1.0),))
    track = utterance.track.with_corrections(np.array([3, 20]), np.array([np.pi * 40, 0]))
    track = replace(track, origin=replace(track.origin, hum=(50.0, 173.0), lacks_low_band=True))
    fixed = {"tier": "3", "signed": True, "alpha": 3.0, "narusawa.passes": 2, "floor": None}
    record = BatchRecord("a", "b", 60.0)
    made = Origin(
        "fit", "x", "9.1", "search", "german", fixed, "joint", "speaker", "Zoë", batch=record
    )
    utterance = replace(
        utterance.with_version(Version("Zoë's", parameters, made, True, ("words",))),
        track=replace(track, settings=PitchSettings(floor=60.0), missed=((0.1, 0.25),)),
        tiers=(
            *utterance.tiers,
            Tier("", (Label(0.2, 0.3, "\\sw\r\ufeff"), Label(0.7, 0.8, "")), role="words"),
        ),
        status="flagged",
        note='creak?\n"ask" 李',
        channel=1,
        language="pt-br",
        label_doubts=(Label(0.1, 0.3, "too fast"),),
        statements=(Statement("phrase", 0.4, 0.6, False),),
        seen=(Place("no accent", 0.4, 0.6),),
    )
    saved = save_utterance(utterance, opened.project_path, opened.stamps)
    for name in ("take.fuji.json", "take.wav", "take.PAC", "take.TextGrid", "take.f0_ascii"):
        again = open_utterance(take / name)
        assert (again.utterance, again.stamps, again.warnings) == (utterance, saved.stamps, ())
        assert again.utterance.track.origin == track.origin
        assert again.utterance.parameters.chances == parameters.chances
        assert again.utterance.parameters.pac_lines == parameters.pac_lines != ()


def test_the_first_format_version_is_still_read():
    utterance = read_project(Source(SAMPLE)).utterance
    assert (utterance.name, utterance.status, utterance.channel) == ("version-1", "checked", 2)
    assert utterance.recording_path == SAMPLE.resolve().parents[1] / "audio" / "ja.wav"
    assert [version.name for version in utterance.versions] == ["automatic", "mine"]
    assert utterance.parameters.convention == "step"
    assert utterance.parameters.accents == (AccentCommand(0.01, 0.04, 0.3, 20.0, locked=True),)
    assert utterance.track.f0.tolist() == [0, 110.5, 112, 0]
    assert utterance.track.settings.floor == 60
    assert utterance.tiers[0].labels == (Label(0, 0.04, "jaː"),)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 4', "format version 4, .* newer fujiedit"),
        ('"fujiedit"', '"other"', "not a fujiedit project"),
        ('"status": "checked",', '"status": "checked"', "line 5: the JSON is cut off or broken"),
        ('"amplitude": 0.3', '"amplitude": NaN', r"versions\[1\].accents\[0\].amplitude .* NaN"),
        ('"note"', '"notes"', "unknown key 'notes'"),
        ('"note"', '"status"', "'status' occurs twice"),
        ('"active": "mine"', '"active": "yours"', "active should be one of automatic, mine"),
        ("[0.0, 0.01, 0.02, 0.03]", "[0.0, 0.01, 0.02]", "4 values for 3 times"),
        ('"floor": 60.0', '"floor": 1', "floor must be a number from 30"),
        ('"text": "Ja."', '"text": ' + "[" * 100_000, "far too large"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_project_is_refused(file_of, old, new, message):
    with pytest.raises(FileError, match=message):
        open_utterance(file_of("a.fuji.json", SAMPLE.read_text("utf-8").replace(old, new)))


def places(value):
    """Yield every container in a JSON value, with each of its keys."""
    if isinstance(value, dict | list):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


VALUES = st.sampled_from(
    [None, True, 0, -1, 0.5, 10**400, 1e308, float("nan"), "", "\0", "\ud800", "x" * 300]
) | st.sampled_from([[], {}, [[]], [None], ["x"], {"x": 1}, "..", "/"])


@settings(max_examples=250)
@given(st.integers(0, 10**6), VALUES, st.booleans())
def test_an_edited_project_is_refused_or_can_be_saved_again(file_of, place, value, delete):
    document = json.loads(SAMPLE.read_text("utf-8"))
    everywhere = list(places(document))
    container, key = everywhere[place % len(everywhere)]
    if delete:
        del container[key]
    else:
        container[key] = value
    path = file_of("a.fuji.json", json.dumps(document))
    path.with_name("a.PAC").unlink(missing_ok=True)
    try:
        opened = open_utterance(path)
    except FileError as error:
        assert "\n" not in str(error)
        return
    saved = save_utterance(opened.utterance, path, opened.stamps)
    assert read_project(Source(path)).utterance == saved.utterance
