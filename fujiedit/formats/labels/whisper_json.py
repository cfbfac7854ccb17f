"""The JSON of Whisper and WhisperX: segments, and their words if those were timed."""

from fujiedit.errors import counted
from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.json_values import Node, has_keys, parse_json
from fujiedit.formats.labels.tiers import Span, tiers_of, with_speakers


def _read(source: Source) -> Contents:
    spans, speakers, untimed = [], [], 0
    for segment in parse_json(source.text, source.path)["segments"].items():
        words = segment["words"].items() if segment.get("words").value else []
        # WhisperX gives no times for what it cannot align, such as digits.
        timed = [word for word in words if word.get("start").value is not None]
        untimed += len(words) - len(timed)
        spans += [_span("segments", segment), *(_span("words", word) for word in timed)]
        speakers += [str(segment.get("speaker").value or "")] * (1 + len(timed))
    if untimed:
        source.warn(f"{counted(untimed, 'word')} without times had to be left out")
    return Contents(tiers=tiers_of(source, with_speakers(spans, speakers)))


def _span(tier: str, node: Node) -> Span:
    text = node["word" if "word" in node.mapping() else "text"].text().strip()
    return Span(tier, node["start"].number(), node["end"].number(), text)


FORMAT = Format(
    "Whisper's JSON",
    "labels",
    (),
    lambda source: has_keys(source, "segments", "start", "end", "text"),
    _read,
)
