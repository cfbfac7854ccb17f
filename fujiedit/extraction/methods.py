"""The extraction methods, by name."""

import importlib
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fujiedit.extraction.stages import Method

# Each is a module of this package with a `METHOD`.
METHOD_NAMES = (
    "search",
    "mixdorff",
    "narusawa",
    "kruschke",
    "autofuji",
)


class _Methods(Mapping[str, "Method"]):
    """Imports a method when it is asked for, so that the settings can list the names."""

    def __getitem__(self, name: str) -> "Method":
        if name not in METHOD_NAMES:
            raise KeyError(name)
        return importlib.import_module(f"fujiedit.extraction.{name}").METHOD

    def __iter__(self) -> Iterator[str]:
        return iter(METHOD_NAMES)

    def __len__(self) -> int:
        return len(METHOD_NAMES)


METHODS: Mapping[str, "Method"] = _Methods()
