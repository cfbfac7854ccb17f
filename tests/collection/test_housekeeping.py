"""Hand work stays with its recording, whatever is renamed, swapped, moved or run over it."""

import os
import random
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import soundfile

import fujiedit
from fujiedit.collection.listing import Layout, collect, open_file
from fujiedit.collection.opening import open_entry
from fujiedit.formats.audio import read_recording
from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.formats.measuring import with_f0
from fujiedit.formats.reading import read_tiers
from fujiedit.formats.safe_write import write_text
from fujiedit.formats.saving import MovedError, after_move, save_utterance
from fujiedit.model.labels import Label, Tier
from fujiedit.model.reading import Statement
from fujiedit.paths import resource_folder

RATE = 8000
QUICKLY = "--method narusawa --to-stage 1 --jobs 1"
# Three recordings of equal length, each known by its pitch. Each has two items.
VOICES = {"a": 100, "b": 150, "c": 220}


def record(stem, voice):
    Path(stem).parent.mkdir(exist_ok=True)
    times = np.arange(2 * RATE) / RATE
    soundfile.write(f"{stem}.wav", 0.3 * np.sin(2 * np.pi * voice * times), RATE)
    items = Tier("items", (Label(0, 1, "one"), Label(1, 2, "two")))
    words = [Label(n / 4 + voice / 1e4, (n + 1) / 4, f"{voice}w{n}") for n in range(8)]
    write_textgrid(f"{stem}.TextGrid", (Tier("words", tuple(words)), items), duration=2)


def voice_of(utterance):
    samples = read_recording(utterance.recording_path).samples
    return round(abs(np.fft.rfft(samples)).argmax() / 2)


def words_of(utterance):
    return {word.text[:3] for word in utterance.tiers[0].labels if word.text}


def with_work(utterance, number):
    """Do every kind of hand work near the start, so that each can be known by a number."""
    utterance = with_f0(utterance)
    words = utterance.tiers[0]
    first = next(label for label in words.labels if label.text)
    typed = replace(first, text=f"{first.text} typed{number}")
    labels = tuple(typed if label is first else label for label in words.labels)
    free = np.flatnonzero(~utterance.track.corrected)[5:6]
    return replace(
        utterance.with_parameters(replace(utterance.parameters, base_frequency=float(number))),
        tiers=(replace(words, labels=labels), *utterance.tiers[1:]),
        track=utterance.track.with_corrections(free, float(number)),
        note=f"note{number}",
        status="checked",
        statements=(*utterance.statements, Statement("accent", first.start, float(number), True)),
    )


def work_in(utterance):
    tiers = (*utterance.tiers, *(utterance.former.tiers if utterance.former else ()))
    texts = " ".join(label.text for tier in tiers for label in tier.labels)
    return {
        *(("commands", v.parameters.base_frequency) for v in utterance.versions if v.edited),
        *(("statement", statement.end) for statement in utterance.statements),
        *(("F0", f0) for f0 in utterance.corrections.values()),
        *(("typed", int(number)) for number in re.findall(r"typed(\d+)", texts)),
        *(("note", int(number)) for number in re.findall(r"note(\d+)", utterance.note)),
    }


def work_on(opened, number):
    saved = save_utterance(with_work(opened.utterance, number), opened.project_path, opened.stamps)
    return saved.utterance


def rename(old, new, *, only="", folders=("in",)):
    for folder in folders:
        for path in sorted(Path(folder).glob(f"{old}[._]*")):
            if re.search(only, path.name):
                path.rename(path.with_name(new + path.name.removeprefix(old)))


def swap(one, other, **which):
    for old, new in ((one, "z"), (other, one), ("z", other)):
        rename(old, new, **which)


def edit_items(path, change):
    words, items = read_tiers(path)[:2]
    write_textgrid(path, (words, change(items)), duration=2)


def starting_at(start, text="one", name="items"):
    return lambda tier: Tier(name, (Label(start, 1, text), Label(1, 2, "two")))


@pytest.fixture(autouse=True)
def recordings(command):
    for name, voice in VOICES.items():
        record(f"in/{name}", voice)


class Household:
    """Does random housekeeping, and notes the voice and words of each piece of work."""

    def __init__(self, seed, command, out, has_items):
        self.random, self.command, self.out = random.Random(seed), command, out
        self.tier = "items" if has_items else None
        self.work, self.copies, self.number = {}, set(), 300

    def run(self, options=""):
        options += f" --segments {self.tier}" if self.tier else ""
        _, printed, errors = self.command(f"extract in --out {self.out} {QUICKLY} {options}")
        told = "\n".join([printed, *errors])
        self.copies |= {path.read_text() for path in Path().rglob("*.bak") if path.name in told}

    def opened(self):
        layout = Layout(segments=self.tier)
        return [open_entry(entry) for entry in collect([self.out], layout).entries]

    def work_by_hand(self):
        usable = [o for o in self.opened() if o.stamps.anchor == o.utterance.recording_path]
        opened = self.random.choice([o for o in usable if o.utterance.tiers and not o.other_work])
        self.number += 1
        # The user's own edit replaces the commands and the note.
        for piece in work_in(opened.utterance):
            if piece[0] in ("commands", "note"):
                self.work.pop(piece, None)
        done = work_on(opened, self.number)
        self.work |= {
            p: (voice_of(done), words_of(done)) for p in work_in(done) if p[1] == self.number
        }

    def which(self):
        only = ("", "", r"^\w\.(wav|flac|TextGrid)", r"\.(wav|flac)$", r"^\w\.")
        folders = self.random.choice([("in",), tuple({"in", self.out})])
        return {"only": self.random.choice(only), "folders": sorted(folders)}

    def stems(self):
        return sorted(path.stem for path in Path("in").iterdir() if path.suffix in SOUND)

    def swap(self):
        swap(*self.random.sample(self.stems(), 2), **self.which())

    def renumber(self):
        taken = {path.name[0] for path in Path().rglob("*.*")}
        new, which = min(set("defghijklmnopqr") - taken), self.which()
        for old in self.random.sample(self.stems(), 2):
            rename(old, new, **which)
            new = old

    def convert(self):
        for path in sorted(Path("in").glob("*.wav"))[:1]:
            soundfile.write(path.with_suffix(".flac"), soundfile.read(path)[0] / 2, RATE)
            path.unlink()

    def move_everything(self):
        home = Path.cwd()
        # Windows cannot rename the working folder.
        os.chdir(home.parent)
        os.chdir(home.rename(home.with_name(f"{home.name}m")))

    def edit_tiers(self):
        if self.tier:
            self.tier = self.random.choice(["items", "trials"])
        for path in sorted(Path("in").glob("?.TextGrid")):
            start, text = self.random.choice([0, 0.02, 0.3, 0.7]), self.random.choice(["one", "1"])
            edit_items(path, starting_at(start, text, self.tier or "items"))

    def overwrite(self):
        self.run("--overwrite")

    def check(self):
        found = set()
        for path in Path().rglob("*.fuji.json"):
            utterance = open_file(path).utterance
            for piece in work_in(utterance) & self.work.keys():
                is_right = (voice_of(utterance), words_of(utterance)) == self.work[piece]
                # The user may have put a label file beside a recording that it is not of.
                assert is_right or piece[0] == "typed", (path, piece)
                found |= {piece} if is_right else set()
        for kind, number in self.work.keys() - found:
            mark = {"typed": f"typed{number}", "note": f"note{number}"}.get(kind, f"{number:.1f}")
            copies = self.copies & {path.read_text() for path in Path().rglob("*.bak")}
            assert any(mark in copy for copy in copies), (kind, number)


SOUND = (".wav", ".flac")
STEPS = "work_by_hand swap swap renumber convert move_everything edit_tiers run overwrite"


@pytest.mark.parametrize("seed", range(int(os.environ.get("FUJIEDIT_TEST_WALKS", "4"))))
def test_random_housekeeping_loses_no_hand_work(command, seed):
    house = Household(seed, command, out=("in", "out")[seed % 2], has_items=seed // 2 % 2)
    house.run()
    house.work_by_hand()
    house.work_by_hand()
    for step in house.random.choices(STEPS.split(), k=7):
        getattr(house, step)()
        house.check()


def test_files_that_are_renumbered_together_keep_their_sound_and_words(command):
    command(f"extract in --out in {QUICKLY}")
    work_on(open_file("in/a.wav"), 301)
    rename("b", "d")
    rename("a", "b")
    for name, voice in {"b": 100, "d": 150}.items():
        opened = open_file(f"in/{name}.fuji.json")
        assert (voice_of(opened.utterance), opened.warnings) == (voice, ())
        assert opened.utterance.tiers[0].labels[1].text.startswith(str(voice))
    assert "2 up to date, 1 kept" in command(f"extract in --out in {QUICKLY}")[1]


def test_work_on_another_recording_is_reported_until_that_is_mended():
    work_on(open_file("in/a.wav"), 301)
    swap("a", "b", only="wav")
    for _ in range(2):
        opened = open_file("in/a.fuji.json")
        assert voice_of(opened.utterance) == 100
        assert "b.wav, not on a.wav" in opened.warnings[0]
        save_utterance(opened.utterance, opened.project_path, opened.stamps)
    named = open_file("in/a.wav")
    assert (voice_of(named.utterance), work_in(named.utterance)) == (150, set())
    assert "its work was left out" in named.warnings[0]
    swap("a", "b", only="wav")
    assert open_file("in/a.wav").warnings == ()


def test_work_waits_for_a_recording_that_another_has_replaced():
    done = work_on(open_file("in/a.wav"), 301)
    own = Path("in/a.wav").read_bytes()
    shutil.copy("in/b.wav", "in/a.wav")
    for _ in range(2):
        opened = open_file("in/a.fuji.json")
        assert opened.utterance.recording_path is None
        assert "a.wav is not the recording that it was saved with" in opened.warnings[0]
        save_utterance(opened.utterance, opened.project_path, opened.stamps)
    Path("in/a.wav").write_bytes(own)
    assert open_file("in/a.fuji.json").utterance == done


@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_a_released_project_knows_its_recording_by_its_f0(release):
    shutil.copytree(Path(__file__).parents[1] / "formats" / "released", "old")
    samples, rate = soundfile.read("old/take.flac")
    Path("old/take.flac").rename("old/renamed.flac")
    soundfile.write("old/take.flac", samples[::-1], rate)
    opened = open_file(f"old/{release}/checked.fuji.json")
    assert opened.utterance.recording_path.name == "renamed.flac"


@pytest.mark.parametrize("out", ["in", "out"])
def test_checked_items_follow_a_renamed_tier_and_a_renamed_recording(command, out):
    command(f"extract in/a.wav --segments items --out {out} {QUICKLY}")
    work_on(open_file(f"{out}/a_0000000_one.fuji.json"), 301)
    edit_items("in/a.TextGrid", starting_at(0.02, "won", "trials"))
    rename("a", "d", only=r"^a\.")
    line = f"extract in/d.wav --segments trials --out {out} {QUICKLY}"
    assert "kept d_0000020_won: checked" in command(line)[1]
    edit_items("in/d.TextGrid", starting_at(0.7, "won", "trials"))
    assert "a_0000000_one.fuji.json: no interval on 'trials'" in command(line)[2][0]


@pytest.mark.parametrize("out", ["in", "out"])
def test_an_item_that_is_shortened_and_lengthened_again_has_all_its_work(command, out):
    line = f"extract in/a.wav --segments items --out {out} {QUICKLY}"
    command(line)
    project = f"{out}/a_0000000_one.fuji.json"
    opened = open_file(project)
    done = replace(with_work(opened.utterance, 301), status="new", versions=(), active="mine")
    save_utterance(done, project, opened.stamps)
    for start in (0.4, 0.27, 0):
        edit_items("in/a.TextGrid", starting_at(start))
        command(line, "--overwrite")
        now = open_file(project).utterance
        assert (now.start, now.track.corrected.any()) == (start, start == 0)
    assert (now.tiers, now.corrections, now.former) == (done.tiers, done.corrections, None)


def test_aligning_over_typed_labels_keeps_them_in_the_copy_that_it_names(command):
    for path in (resource_folder() / "examples").glob("austen-0930.*"):
        shutil.copy(path, Path("in", f"d{path.suffix}"))
    work_on(open_file("in/d.flac"), 301)
    errors = command("align in/d.flac --out in --language en --overwrite --jobs 1")[2]
    assert "kept as d.TextGrid.2.bak" in errors[0]
    assert "typed301" in Path("in/d.TextGrid.2.bak").read_text()


def test_saving_over_another_utterances_work_keeps_a_copy():
    work_on(open_file("in/a.wav"), 301)
    before, other = Path("in/a.fuji.json").read_bytes(), open_file("in/b.wav")
    notes = save_utterance(other.utterance, "in/a.fuji.json", other.stamps, overwrite=True).notes
    assert "kept as a.fuji.json.bak" in notes[0]
    assert Path("in/a.fuji.json.bak").read_bytes() == before


def test_a_script_that_saves_over_a_check_keeps_a_copy_and_no_other_does():
    fujiedit.save(work_on(open_file("in/a.wav"), 301), "in/a.fuji.json")
    assert not list(Path("in").glob("*.json.bak"))
    with pytest.warns(UserWarning, match="kept as a.fuji.json.bak"):
        fujiedit.save(fujiedit.extract("in/a.wav", method="narusawa"), "in/a.fuji.json")


def test_another_utterances_words_do_not_replace_those_of_the_work():
    done = work_on(open_file("in/a.wav"), 301)
    shutil.copy("in/b.TextGrid", "in/a.TextGrid")
    opened = open_file("in/a.wav")
    assert opened.utterance.tiers == done.tiers
    assert "now that of another utterance" in opened.warnings[0]


def test_typed_labels_that_another_program_replaces_are_kept_at_the_next_save():
    work_on(open_file("in/a.wav"), 301)
    shutil.copy("in/a.TextGrid.bak", "in/a.TextGrid")
    opened = open_file("in/a.wav")
    save_utterance(opened.utterance, opened.project_path, opened.stamps)
    assert "typed301" in Path("in/a.fuji.json.bak").read_text()


@pytest.mark.parametrize("was_saved", [False, True])
@pytest.mark.parametrize("now", ["in/d", "moved/a"])
def test_saving_what_was_renamed_while_open_is_refused_and_can_follow(now, was_saved):
    if was_saved:
        work_on(open_file("in/a.wav"), 301)
    opened = open_file("in/a.wav")
    edited = with_work(opened.utterance, 302)
    rename("a", "d") if now == "in/d" else Path("in").rename("moved")
    with pytest.raises(MovedError, match=r"a\.wav"):
        save_utterance(edited, opened.project_path, opened.stamps)
    moved = after_move(edited, opened.project_path, opened.stamps)
    save_utterance(moved.utterance, moved.project_path, moved.stamps)
    again = open_file(f"{now}.wav")
    assert (work_in(again.utterance), again.warnings) == (work_in(edited), ())
    assert not list(Path().glob("in/a.*"))


@pytest.mark.skipif(sys.platform == "win32", reason="there, only old ones are cleared")
def test_the_temporary_file_of_a_killed_save_is_cleared_and_that_of_a_live_one_is_not():
    code = (
        "from fujiedit.formats.safe_write import replacing\n"
        "with replacing('in/a.PAC'): print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    Path("in/.fujiedit-notes.txt").touch()
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as process:
        process.stdout.readline()
        write_text("in/b.txt", "")
        assert len(list(Path("in").glob(".*"))) == 2
        process.kill()
    write_text("in/b.txt", "")
    assert [path.name for path in Path("in").glob(".*")] == [".fujiedit-notes.txt"]
