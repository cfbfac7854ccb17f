"""Undo and redo, and bringing into view whatever they or an edit have changed."""

from collections.abc import Sequence
from functools import partial

from fujiedit.gui import dialogs
from fujiedit.gui.document import Snapshot
from fujiedit.gui.timeline import Span, Timeline
from fujiedit.gui.workspace import Workspace
from fujiedit.model.changes import changed_spans, changed_tiers
from fujiedit.model.editing import span_of


def install(work: Workspace) -> None:
    history, actions = work.document.history, work.actions

    def name_the_steps() -> None:
        actions["edit.undo"].setText(dialogs.plain_menu_text(f"Undo {history.undoText()}".strip()))
        actions["edit.redo"].setText(dialogs.plain_menu_text(f"Redo {history.redoText()}".strip()))

    def undo() -> None:
        work.notices.say(f"Undone: {history.undoText()}")
        history.undo()

    def redo() -> None:
        work.notices.say(f"Redone: {history.redoText()}")
        history.redo()

    actions.bind("edit.undo", undo, lambda: None if history.canUndo() else "Nothing to undo.")
    actions.bind("edit.redo", redo, lambda: None if history.canRedo() else "Nothing to redo.")
    actions.menu("Edit").aboutToShow.connect(name_the_steps)
    work.document.stepped.connect(partial(_reveal, work))


def _reveal(work: Workspace, left: Snapshot, reached: Snapshot) -> None:
    tiers = reached.utterance.tiers
    shown = {tiers[index].name for index in work.tiers.shown}
    changed = {tier.name for _, tier in changed_tiers(left.utterance, reached.utterance)}
    # A hidden tier whose boundary has merely moved along with a visible one stays hidden.
    if len(tiers) != len(left.utterance.tiers) or not changed & shown:
        for name in changed - shown:
            work.tiers.set_hidden(name, False)
    if reached.stages != left.stages:
        # Whichever commands a stage of Auto PAC happens to move, the view stays.
        return
    timeline = work.timeline
    selected = [*_selected_spans(left), *_selected_spans(reached)]
    selected += [timeline.selection] if timeline.selection else []
    if span := _span_to_show(timeline, changed_spans(left.viewed, reached.viewed), selected):
        timeline.reveal(*span)


def _span_to_show(timeline: Timeline, changes: list[Span], selected: list[Span]) -> Span | None:
    view, chosen = timeline.view, _hull(selected) if selected else None
    own = [change for change in changes if chosen and _overlap(change, chosen)]
    if chosen and 0 < len(own) < len(changes):
        # The other changes are neighbours that have followed, and must not pull the view away.
        changes = [(max(start, chosen[0]), min(end, chosen[1])) for start, end in own]
    unseen = [change for change in changes if not _overlap(change, view)]
    if not unseen:
        return None
    whole = _hull(changes)
    if own or whole[1] - whole[0] <= view[1] - view[0]:
        return whole
    # A new fit changes everything. Zooming out to all of a long recording would show nothing.
    if len(unseen) < len(changes):
        return None
    return min(unseen, key=lambda change: abs(sum(change) - sum(view)))


def _selected_spans(snapshot: Snapshot) -> list[Span]:
    selection, track = snapshot.selection, snapshot.utterance.track
    if selection.frames and track is not None:
        return [(track.times[min(selection.frames)], track.times[max(selection.frames)])]
    return [span_of(command) for command in selection.commands]


def _hull(spans: Sequence[Span]) -> Span:
    return min(map(min, spans)), max(map(max, spans))


def _overlap(a: Span, b: Span) -> bool:
    return a[0] <= b[1] and b[0] <= a[1]
