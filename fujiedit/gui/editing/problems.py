"""Going from one problem to the next, and hearing the alternatives at a place."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu

from fujiedit.annotation.reading import with_statements
from fujiedit.corpus.problems import Problem, problems_of
from fujiedit.gui import dialogs
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.document import Selection
from fujiedit.gui.editing.pitch import PitchEdits
from fujiedit.gui.lanes.lane import Lane
from fujiedit.gui.overlays import Overlay
from fujiedit.gui.playback.choices import Choice
from fujiedit.gui.playback.playback import AFTER_EDITS, Playback
from fujiedit.gui.statements import CONTEXT
from fujiedit.gui.workspace import Workspace
from fujiedit.listening.sources import PlaybackSource
from fujiedit.model.contour import rmse
from fujiedit.model.doubts import Concern
from fujiedit.model.editing import extent_of

if TYPE_CHECKING:
    from fujiedit.extraction.stating import Alternative

_NEXT, _OTHERS = "fit.next_problem", "fit.alternatives"
# The actions that mend each kind of problem.
_REMEDIES: dict[tuple[Concern, ...], tuple[str, ...]] = {
    ("accent", "no accent"): ("commands.add_accent", _OTHERS),
    ("phrase", "no phrase"): ("commands.add_phrase", _OTHERS),
    ("boundary",): ("reading.boundary", _OTHERS),
    ("command", "fault"): ("edit.delete", _OTHERS),
    ("crowded", "misfit"): ("fit.refit", _OTHERS),
    ("high F0",): ("pitch.halve", "pitch.unvoice"),
    ("low F0",): ("pitch.double", "pitch.unvoice"),
    ("no F0",): ("pitch.voice",),
    ("labels",): ("alignment.selection",),
}


class Problems:
    """A problem counts as looked at when the user goes on from it without a change."""

    def __init__(
        self, work: Workspace, files: FileList, pitch: PitchEdits, playback: Playback, lane: Lane
    ) -> None:
        self._work, self._document, self._timeline = work, work.document, work.timeline
        self._files, self._pitch, self._playback, self._lane = files, pitch, playback, lane
        self._statements = lane.context.statements
        self._shown: Problem | None = None
        for signal in (work.document.committed, work.escaped):
            signal.connect(self._leave)
        work.actions.bind(_NEXT, self.go_on, work.needs.utterance)
        work.actions.bind(_OTHERS, self.find_alternatives, work.needs.f0, work.needs.commands)
        work.actions[_NEXT].setAutoRepeat(False)

    def go_on(self) -> None:
        if self._shown:
            utterance = self._document.utterance
            seen = (*utterance.seen, self._shown.place)
            self._work.edits.apply("Leave Problem as It Is", replace(utterance, seen=seen))
        problems = problems_of(self._document.viewed)
        if not problems and self._open_next_file():
            problems = problems_of(self._document.viewed)
        if problems:
            self._show(problems[0], len(problems))

    def find_alternatives(self) -> None:
        from fujiedit.extraction.stating import alternatives

        document, timeline, word = self._document, self._timeline, self._statements.word
        times = [time for command in document.selection.commands for time in extent_of(command)]
        if word and not (times or timeline.selection):
            self._statements.select(word.word.start, word.word.end)
        span = (min(times), max(times)) if times else timeline.selection
        if not span:
            self._work.notices.say("Select a word, a command or a stretch first.")
            return
        call = partial(alternatives, document.viewed, self._work.fit_settings.value, span)
        self._work.jobs.submit(
            "Finding alternatives",
            call,
            then=partial(self._offer, span[0]),
            depends_on=lambda: (document.shown, document.selection, timeline.selection),
        )

    def _open_next_file(self) -> bool:
        rows, say = self._files.rows, self._work.notices.say
        if rows.current and self._document.is_modified and not self._files.opener.save():
            return False
        at = rows.all.index(rows.current) if rows.current else 0
        later = rows.all[at + 1 :] + rows.all[:at] if rows.current else []
        row = next((r for r in later if r.is_shown and r.summary and r.summary.reasons), None)
        if row is None:
            whole = rows.current and not self._files.is_reading
            say(
                self._work.needs.commands()
                or f"No problem is left in this {'list' if whole else 'utterance'}."
            )
        else:
            self._files.open(row)
        return row is not None and row is rows.current

    def _show(self, problem: Problem, count: int) -> None:
        work, place, track = self._work, problem.place, self._document.utterance.track
        start, end = extent_of(problem.command) if problem.command else (place.start, place.end)
        self._pitch.set_mending(place.concern in ("high F0", "low F0", "no F0"))
        self._statements.select(start, end)
        self._timeline.reveal(start - CONTEXT, end + CONTEXT)
        if problem.command:
            self._document.select(Selection((problem.command,)))
        elif track and place.concern in ("high F0", "low F0"):
            frames = np.flatnonzero((track.times >= start) & (track.times <= end))
            self._document.select(Selection(frames=tuple(frames.tolist())))
        self._shown = problem
        work.overlays.set("problem", Overlay(remark=(str(problem), (start, end))))
        (names,) = (names for concerns, names in _REMEDIES.items() if place.concern in concerns)
        keys = ((work.actions.key_text(name), work.actions[name].iconText()) for name in names)
        ways = "".join(f"{key}: {text}.  " if key != text else f"{text}.  " for key, text in keys)
        work.notices.say(f"{count} left.  {ways}{work.actions.key_text(_NEXT)} leaves it as it is.")
        self._statements.offer_words()
        if work.preferences.get(AFTER_EDITS, False):
            self._playback.play(self._playback.choices.available()[0])

    def _leave(self) -> None:
        self._shown = None
        self._work.overlays.set("problem", None)

    def _offer(self, time: float, found: "list[Alternative]") -> None:
        """Pointing at an entry draws and plays it, and a click takes it."""
        from fujiedit.extraction.stating import Alternative

        track = self._document.utterance.track
        if not (found and track):
            self._work.notices.say("No other reading fits here.")
            return
        menu, entries = QMenu(self._lane), {}
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for each in (Alternative("as it is", (), self._document.parameters), *found):
            text = f"{dialogs.plain_menu_text(each.name)}\t{rmse(each.parameters, track):.2f} st"
            entries[menu.addAction(text, partial(self._take, each))] = each
        menu.hovered.connect(lambda entry: self._try(entries[entry]))
        menu.aboutToHide.connect(partial(self._try, None))
        menu.popup(
            self._lane.mapToGlobal(QPoint(round(self._lane.x_of(time)), -menu.sizeHint().height()))
        )

    def _try(self, other: "Alternative | None") -> None:
        playback = self._playback
        if other is None:
            playback.stop()
            playback.choice = playback.choices.model
        elif playback.choice.title != other.name:
            source = partial(PlaybackSource, "resynthesis", other.parameters)
            playback.play(Choice(other.name, source, playback.choices.model.obstacle))
        self._work.overlays.set("other", Overlay({other.name: other.parameters}) if other else None)

    def _take(self, other: "Alternative") -> None:
        edits = self._work.edits
        taken = with_statements(edits.with_parameters(other.parameters), other.statements)
        edits.apply("Take Alternative", taken, keeps_links=True)
