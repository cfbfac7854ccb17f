"""fujiedit extract: fit commands to recordings, F0 tracks or folders."""

import argparse
import re
from collections import Counter
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from fujiedit.cli.collection_options import add_layout_options, add_speaker_option, find_entries
from fujiedit.cli.messages import ProgressBar, print_warnings, report
from fujiedit.cli.options import add_read_options, read_options
from fujiedit.cli.outputs import check_out_folder
from fujiedit.cli.parsing import ManyPaths, add_set_option, assigned, number, number_for
from fujiedit.cli.pitch_options import add_pitch_options, pitch_range
from fujiedit.collection.rules import FOLDER
from fujiedit.corpus.batch import HeldBase, SpeakerBase, run_batch, tally
from fujiedit.corpus.fitting import FitOptions, Outcome
from fujiedit.errors import FileError, FujieditError
from fujiedit.extraction.presets import load_preset, with_changes
from fujiedit.extraction.settings import METHOD_NAMES, Settings
from fujiedit.model.origins import TrackOrigin

_ESTIMATE, _HIROSE, _SPEAKER = "estimate", "hirose", "speaker"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs",
        nargs="+",
        action=ManyPaths,
        metavar="INPUT",
        help="recordings, F0 tracks or folders",
    )
    parser.add_argument(
        "--out",
        required=True,
        type=Path,
        metavar="DIR",
        help="the folder for NAME.PAC and NAME.fuji.json; it may be the input folder",
    )
    add = parser.add_argument_group("the fit; each option takes precedence over the preset")
    add.add_argument("--preset", default="default", help="a preset's name, or a TOML file")
    add.add_argument("--method", metavar="NAME", help=", ".join(METHOD_NAMES))
    add.add_argument("--detail", type=number, metavar="0..1", help="more gives more commands")
    add.add_argument("--alpha", type=number, help="the phrase time constant, in 1/s")
    add.add_argument("--beta", type=number, help="the accent time constant, in 1/s")
    add.add_argument(
        "--estimate-alpha-beta", action="store_true", help="fit both to each utterance"
    )
    add.add_argument(
        "--fb",
        metavar="HZ|RULE",
        help=f"Fb in Hz; '{_ESTIMATE}' for each utterance (the default); '{_SPEAKER}' for the"
        f" lower quartile of a speaker's estimates; '{_HIROSE}' for a speaker's mean F0 less"
        " three standard deviations; or by speaker, as in anna=170,ben=85",
    )
    add_speaker_option(add, "hold Fb for each speaker")
    add.add_argument(
        "--tier",
        help='a tier that says where accents may lie, or "" to use no labels (default: all labels'
        " but those made from the melody; with --labels-ext, that file's only tier)",
    )
    add.add_argument("--to-stage", metavar="STAGE", help="stop after this stage: name or number")
    add_set_option(add, "any setting of a preset, such as mixdorff.split_frequency=0.4")
    add = parser.add_argument_group("the run")
    add.add_argument("--jobs", type=int, metavar="N", help="processes (default: one per core)")
    add.add_argument("--redo", action="store_true", help="measure and fit again what is up to date")
    add.add_argument(
        "--overwrite",
        action="store_true",
        help="also fit what was edited, checked or flagged by hand, or has another tool's PAC file",
    )
    add_layout_options(parser)
    add_pitch_options(parser)
    add_read_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.jobs is not None and arguments.jobs < 1:
        raise FujieditError(f"--jobs must be at least 1, not {arguments.jobs}")
    check_out_folder(arguments.out)
    options = FitOptions(
        _settings(arguments),
        arguments.out,
        arguments.to_stage,
        read_options(arguments),
        guide_by_only_tier=arguments.tier is None and arguments.labels_ext is not None,
        overwrite=arguments.overwrite,
        redo=arguments.redo,
        pitch_range=pitch_range(arguments),
    )
    entries = find_entries(arguments, arguments.inputs, leave_out=arguments.out)
    counts: Counter[str] = Counter()
    f0_origins: list[TrackOrigin] = []
    with closing(ProgressBar(len(entries))) as bar:
        events = run_batch(
            entries,
            options,
            held_base=_held_base(arguments),
            jobs=arguments.jobs,
            progress=lambda fraction: bar.show(fraction, "Finding Fb"),
        )
        try:
            with closing(events):
                for event in events:
                    with bar.hidden():
                        _tell(event)
                    if not isinstance(event, SpeakerBase):
                        counts[event.state] += 1
                        f0_origins += filter(None, [event.f0_origin])
                        bar.show(counts.total() / len(entries), "Fitting")
        except KeyboardInterrupt:
            with bar.hidden():
                print(f"stopped with {tally(counts)}; the same command goes on from here")
            raise
    if f0_origins:
        print(_f0_sources(f0_origins))
    print(tally(counts) + ("; --overwrite would fit those too" if counts["kept"] else ""))
    if counts["without F0"] == len(entries):
        raise FileError(arguments.inputs[0], "there is no recording or F0 track to fit")
    return 1 if counts["failed"] else 0


def _f0_sources(f0_origins: list[TrackOrigin]) -> str:
    """Say where F0 came from: by the file's name for one utterance, else by its extension."""
    kinds: Counter[str] = Counter()
    for origin in f0_origins:
        file = origin.file if len(f0_origins) == 1 else f"*{Path(origin.file).suffix}"
        read = f"read from {replace(origin, file=file)}"
        kinds[read if origin.file else "measured from the recording"] += 1
    counted = (f"{kind} ({count})" for kind, count in sorted(kinds.items()))
    return "F0 " + "; ".join(kinds if len(f0_origins) == 1 else counted)


def _tell(event: Outcome | SpeakerBase) -> None:
    if isinstance(event, SpeakerBase):
        print(event)
        return
    print_warnings(event.warnings)
    if event.error:
        report(event.error)
    elif event.reason:
        print(f"kept {event.entry.name}: {event.reason}")


def _settings(arguments: argparse.Namespace) -> Settings:
    settings = load_preset(arguments.preset)
    for assignment in arguments.set:
        settings = with_changes(settings, assigned(assignment))
    given = {
        name: getattr(arguments, name) for name in ("method", "detail", "alpha", "beta", "tier")
    }
    changes = {name: value for name, value in given.items() if value is not None}
    if arguments.estimate_alpha_beta:
        changes["estimate_time_constants"] = True
    if (fb := arguments.fb) is not None:
        is_rule = fb in (_ESTIMATE, _HIROSE, _SPEAKER) or "=" in fb
        changes["base_frequency"] = None if is_rule else _hertz(fb)
        changes["base_rule"] = "hirose" if fb == _HIROSE else "method"
    return with_changes(settings, changes)


def _held_base(arguments: argparse.Namespace) -> HeldBase | None:
    fb = arguments.fb or ""
    # A comma between pairs, unlike a decimal one, has a name after it.
    pairs = [pair.rpartition("=") for pair in re.split(r",(?!\d+(?:,|$))", fb)] if "=" in fb else []
    if fb == _ESTIMATE or not (pairs or fb == _SPEAKER or arguments.speaker):
        return None
    given = {speaker.strip(): _hertz(value) for speaker, _, value in pairs}
    return HeldBase(arguments.speaker or FOLDER, given)


def _hertz(text: str) -> float:
    try:
        return number_for(Settings, "base_frequency")(text)
    except argparse.ArgumentTypeError as error:
        rules = f"{_ESTIMATE}, {_SPEAKER}, {_HIROSE}"
        raise FujieditError(f"--fb takes Hz, {rules} or NAME=HZ; for Hz, {error}") from None
