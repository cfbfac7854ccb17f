"""The JSON of the Montreal Forced Aligner and of praatio: tiers, each with its entries."""

from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.json_values import has_keys, parse_json
from fujiedit.formats.labels.tiers import Span, tiers_of


def _read(source: Source) -> Contents:
    document = parse_json(source.text, source.path)
    tiers = document["tiers"]
    if isinstance(tiers.value, list):
        named = [(tier["name"].text(), tier) for tier in tiers.items()]
    else:
        named = [(name, tiers[name]) for name in tiers.mapping()]
    spans = []
    for name, tier in named:
        for entry in tier["entries"].items():
            is_point = len(entry.items()) == 2
            *times, text = entry.items(2 if is_point else 3)
            spans.append(Span(name, times[0].number(), times[-1].number(), text.text()))
    end = document.get("end", document.get("xmax", 0).value).number()
    return Contents(tiers=tiers_of(source, spans), duration=end * (source.options.time_unit or 1))


FORMAT = Format(
    "an aligner's JSON", "labels", (), lambda source: has_keys(source, "tiers", "entries"), _read
)
