"""The extraction methods, by name."""

from collections.abc import Mapping

from fujiedit.extraction import autofuji, kruschke, mixdorff, narusawa, search
from fujiedit.extraction.stages import Method

# In the order of `settings.METHOD_NAMES`, which the settings need before any method is imported.
METHODS: Mapping[str, Method] = {
    method.name: method
    for method in (
        search.METHOD,
        mixdorff.METHOD,
        narusawa.METHOD,
        kruschke.METHOD,
        autofuji.METHOD,
    )
}
