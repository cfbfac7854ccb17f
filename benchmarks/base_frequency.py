"""How the choice of Fb changes a comparison of anger with neutral speech.

    python benchmarks/base_frequency.py EMODB

In the Berlin EmoDB, a name's first two characters give the speaker, and its sixth the emotion.
"""

import sys

from measured import record

import fujiedit

NEUTRAL, ANGER = "N", "W"
QUANTITIES = {"fb_st": "Fb (st from neutral)", "ap": "Ap", "aa": "Aa"}


def main():
    corpus = fujiedit.load_corpus(sys.argv[1])
    for rule in ("speaker", "estimate"):
        fitted = fujiedit.extract(corpus, fb=rule, speaker="name:1-2")
        groups = fujiedit.table(fitted, by="name:6", speaker="name:1-2", baseline=NEUTRAL)
        means = {(row["group"], row["quantity"]): row["mean"] for row in groups}
        cells = {
            heading: f"{means[NEUTRAL, name]:z.2f}, {means[ANGER, name]:z.2f}"
            for name, heading in QUANTITIES.items()
        }
        record("base-frequency", {"`--fb`": f"`{rule}`", **cells})


if __name__ == "__main__":
    main()
