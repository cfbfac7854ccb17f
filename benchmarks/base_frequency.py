"""How the choice of Fb changes a comparison of anger with neutral speech.

    python benchmarks/base_frequency.py EMODB

In the Berlin EmoDB, a name's first two characters give the speaker, and its sixth the emotion.
"""

import sys

import fujiedit

EMOTIONS = {"N": "neutral", "W": "anger"}


def main():
    corpus = fujiedit.load_corpus(sys.argv[1])
    for rule in ("speaker", "estimate"):
        fitted = fujiedit.extract(corpus, fb=rule, speaker="name:1-2")
        groups = fujiedit.table(fitted, by="name:6", speaker="name:1-2", baseline="N")
        print(groups[:2])


if __name__ == "__main__":
    main()
