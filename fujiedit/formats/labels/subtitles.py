"""Subtitles, SubRip (.srt) and WebVTT (.vtt), as Whisper and meeting programs write them."""

import html
import re

from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.labels.tiers import Span, are_single_words, tiers_of, with_speakers
from fujiedit.formats.time_units import time_in

_TIMES = re.compile(r"^\W*?(\d[\d:.,]*) *--> *([\d:.,]*\d)", re.MULTILINE)
_VOICE = re.compile(r"<v(?:\.\S+)? ([^<>]+)>")
# Other words in angle brackets, such as <unk>, are labels.
_MARKUP = re.compile(r"</?(?:[biuvc]|font|lang|ruby|rt)(?:[ .][^<>]*)?>|<[\d:.]+>|\{\\[^{}]*\}")


def _read(source: Source) -> Contents:
    lines = [line.strip() for line in source.text.split("\n")]
    starts = [index for index, line in enumerate(lines) if "-->" in line]
    spans, speakers = [], []
    for index, following in zip(starts, [*starts[1:], len(lines)], strict=False):
        if not (times := _TIMES.match(lines[index])):
            raise source.error(
                "a subtitle's times should read 00:00:01,500 --> 00:00:02,000", index + 1
            )
        below = lines[index + 1 : following]
        if following < len(lines) and below and below[-1].isdigit():
            below.pop()
        # A blank line ends the text. After it may come notes, and the name of the next subtitle.
        text = " ".join(below[: below.index("")] if "" in below else below)
        start, end = (time_in(source, time, "the time", index + 1) for time in times.groups())
        speakers.append(voice[1] if (voice := _VOICE.search(text)) else "")
        spans.append(Span("", start, end, html.unescape(_MARKUP.sub("", text)).strip(), index + 1))
    if not spans:
        raise source.error("there are no subtitles in it")
    name = "words" if are_single_words(span.text for span in spans) else "subtitles"
    named = with_speakers([span._replace(tier=name) for span in spans], speakers)
    return Contents(tiers=tiers_of(source, named, 1.0))


def _recognises(source: Source) -> bool:
    first = _TIMES.search(source.head_text[:2000])
    return source.head_text.startswith("WEBVTT") or bool(first and ":" in first[1])


FORMAT = Format("subtitles", "labels", (".srt", ".vtt"), _recognises, _read)
