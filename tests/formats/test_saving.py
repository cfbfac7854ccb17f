import errno
import os
import shutil
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import pytest

from fujiedit.errors import FileError
from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.pac import write_pac
from fujiedit.formats.reading import read_parameters, read_tiers
from fujiedit.formats.safe_write import WriteError, write_text
from fujiedit.formats.saving import ChangedOnDiskError, save_utterance
from fujiedit.formats.stamps import changed_files
from fujiedit.model.labels import Label, Tier

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions or limits")
OTHER_TIER = Tier("other", (Label(0, 1, "from Praat"),))


class Window:
    """Holds what a window holds between saves."""

    def __init__(self, path, **options):
        opened = open_utterance(path, ReadOptions(**options))
        self.utterance, self.path, self.stamps = (
            opened.utterance,
            opened.project_path,
            opened.stamps,
        )

    def set_base(self, base):
        parameters = replace(self.utterance.parameters, base_frequency=base)
        self.utterance = self.utterance.with_parameters(parameters)
        return self

    def relabel(self, text):
        first, *others = self.utterance.tiers
        edited = replace(first, labels=(replace(first.labels[0], text=text), *first.labels[1:]))
        self.utterance = replace(self.utterance, tiers=(edited, *others))
        return self

    def save(self, **options):
        saved = save_utterance(self.utterance, self.path, self.stamps, **options)
        self.utterance, self.stamps = saved.utterance, saved.stamps
        return saved.notes


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_files_that_were_not_edited_are_not_touched(take):
    before = contents(take)
    assert Window(take / "take.wav").save() == ()
    save_utterance(Window(take / "take.wav").utterance, take / "take.fuji.json")
    after = contents(take)
    del after["take.fuji.json"]
    assert after == before


def test_other_peoples_files_are_copied_once(take):
    before = contents(take)
    notes = Window(take / "take.wav").set_base(80).relabel("a").save()
    assert "take.PAC.bak" in notes[1]
    assert Window(take / "take.wav").set_base(81).relabel("b").save() == ()
    copies = {name: data for name, data in contents(take).items() if name.endswith(".bak")}
    assert copies == {f"{name}.bak": before[name] for name in ("take.PAC", "take.TextGrid")}
    assert read_parameters(take / "take.PAC").base_frequency == 81
    assert read_tiers(take / "take.TextGrid")[0].labels[0].text == "b"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("take.lab", "#\n0.5 26 a\n1 26 b\n"),
        ("take.lab", "0 5000000 a x\n5000000 10000000 b\n"),
        ("take.tones", "0.1\t0.5\t1\n0.6\t0.9\t4\n"),
    ],
)
@pytest.mark.parametrize("place", ["take.TextGrid", "take.edited.TextGrid"])
def test_edited_labels_survive_whatever_format_they_came_in(take, name, text, place):
    if place == "take.TextGrid":
        (take / place).unlink()
    (take / name).write_text(text)
    before = contents(take)
    window = Window(take / name).relabel("new")
    assert place in window.save()[0]
    assert before.items() <= contents(take).items()
    assert "new" in [label.text for label in read_tiers(take / place)[0].labels]
    assert Window(take / "take.wav").utterance == window.utterance
    assert Window(take / name).utterance == window.utterance
    assert Window(take / "take.wav", labels_ext=name[4:]).utterance == window.utterance


def test_undoing_a_saved_label_edit_rewrites_the_same_textgrid(take):
    (take / "take.TextGrid").unlink()
    (take / "take.lab").write_text("#\n0.5 26 a\n1 26 b\n")
    window = Window(take / "take.lab")
    unedited = window.utterance
    window.relabel("new").save()
    names, window.utterance = set(contents(take)), unedited
    window.save()
    assert set(contents(take)) == names
    assert read_tiers(take / "take.TextGrid") == unedited.tiers


def test_labels_edited_in_praat_are_picked_up_and_never_overwritten(take):
    window = Window(take / "take.wav")
    window.save()
    write_textgrid(take / "take.TextGrid", [OTHER_TIER], duration=1)
    assert changed_files(window.stamps) == [take / "take.TextGrid"]
    window.set_base(80).save()
    assert Window(take / "take.wav").utterance.tiers == (OTHER_TIER,)
    with pytest.raises(ChangedOnDiskError, match=r"take\.TextGrid"):
        window.relabel("mine").save()


@pytest.mark.parametrize("saved_before", [False, True])
def test_a_second_window_is_noticed(take, saved_before):
    if saved_before:
        Window(take / "take.wav").save()
    first, second = Window(take / "take.wav"), Window(take / "take.wav")
    first.set_base(80).save()
    before = contents(take)
    with pytest.raises(ChangedOnDiskError):
        second.set_base(90).save()
    assert contents(take) == before
    second.save(overwrite=True)
    assert Window(take / "take.wav").utterance.parameters.base_frequency == 90
    assert read_parameters(take / "take.fuji.json.bak").base_frequency == 80


def test_a_project_that_could_not_be_read_is_not_replaced_unasked(take):
    (take / "take.fuji.json").write_text('{"format": "fujiedit", "version": 7}')
    with pytest.raises(ChangedOnDiskError, match="could not be read"):
        Window(take / "take.wav").save()


def test_a_pac_changed_between_runs_comes_in_as_a_version(take, made_up):
    Window(take / "take.wav").set_base(80).save()
    write_pac(take / "take.PAC", replace(made_up.parameters, base_frequency=70), duration=1)
    opened = open_utterance(take / "take.fuji.json")
    assert "version 'imported 2'" in opened.warnings[0]
    assert opened.utterance.version("imported 2").parameters.base_frequency == 70
    assert opened.utterance.parameters.base_frequency == 80
    assert Window(take / "take.PAC").utterance.parameters.base_frequency == 70
    Window(take / "take.wav").save()
    assert read_parameters(take / "take.PAC.2.bak").base_frequency == 70


def test_saving_a_step_set_says_how_far_the_pac_contour_moves(tmp_path, made_up):
    utterance = made_up.with_parameters(replace(made_up.parameters, convention="step"))
    (note,) = save_utterance(utterance, tmp_path / "a.fuji.json").notes
    assert "moves by up to 0." in note


def test_work_that_could_not_be_opened_again_is_not_saved(take):
    before = contents(take)
    with pytest.raises(FileError, match=r"cannot be saved: .*base_frequency"):
        Window(take / "take.wav").set_base(float("nan")).save()
    assert contents(take) == before


@pytest.mark.parametrize("failing_call", [1, 2, 3])
@pytest.mark.parametrize(("step", "code"), [("fsync", errno.ENOSPC), ("replace", errno.EACCES)])
def test_a_failure_at_any_file_leaves_them_all_as_they_were(
    take, monkeypatch, step, code, failing_call
):
    window = Window(take / "take.wav")
    window.set_base(80).relabel("a").save()
    before, calls, original = contents(take), [], getattr(os, step)

    def failing(*arguments):
        calls.append(arguments)
        # A refused replacement is tried again, and is refused each time.
        is_repeat = step == "replace" and arguments in calls[failing_call - 1 : failing_call]
        if len(calls) == failing_call or is_repeat:
            raise OSError(code, os.strerror(code))
        return original(*arguments)

    monkeypatch.setattr(os, step, failing)
    monkeypatch.setattr("time.sleep", lambda seconds: None)
    with pytest.raises(WriteError, match=r"disk is full|another program"):
        window.set_base(81).relabel("b").save()
    assert contents(take) == before
    window.save()
    assert Window(take / "take.wav").utterance == window.utterance


@posix_only
def test_a_write_that_the_system_cuts_short(take):
    import resource

    window = Window(take / "take.wav")
    window.set_base(80).save()
    before, limits = contents(take), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        with pytest.raises(WriteError, match=r"take\.fuji\.json"):
            window.set_base(81).save()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(take) == before


@posix_only
def test_a_read_only_folder_keeps_its_files_and_another_place_works(take, tmp_path):
    # Not under tmp_path, which only its owner may enter.
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(take, scratch, dirs_exist_ok=True)).resolve()
        window, before = Window(folder / "take.wav").set_base(80).relabel("a"), contents(folder)
        folder.chmod(0o555)
        user = os.geteuid()
        # Permissions do not bind root.
        os.seteuid(user or 65534)
        try:
            with pytest.raises(WriteError, match="read-only"):
                window.save()
        finally:
            os.seteuid(user)
        window.path = tmp_path / "elsewhere" / "take.fuji.json"
        window.save()
        assert contents(folder) == before
        assert Window(window.path).utterance == window.utterance


@posix_only
def test_links_and_permissions_are_kept(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_text("old")
    real.chmod(0o660)
    link.symlink_to(real)
    write_text(link, "new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (
        True,
        "new",
        0o660,
    )
