"""Make resources/acoustic_model/en-us.npz from the files of PocketSphinx's model of US English.

No figure is changed. With the package pocketsphinx installed, the files are in its folder:

    python scripts/convert_acoustic_model.py .../pocketsphinx/model/en-us/en-us
"""

import argparse
from pathlib import Path

import numpy as np

from fujiedit.alignment.acoustic_model import STATES_PER_PHONE, model_path


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with mdef, means, variances and sendump")
    folder = parser.parse_args().folder
    names, in_context, phone_of_senone = read_definition(folder / "mdef")
    means = read_gaussians(folder / "means")
    shape = (*means.shape[1:3], len(phone_of_senone))
    weights = np.frombuffer((folder / "sendump").read_bytes()[-np.prod(shape) :], np.uint8)
    np.savez_compressed(
        model_path(),
        phones=names,
        means=means,
        variances=read_gaussians(folder / "variances"),
        weights=weights.reshape(shape),
        in_context=in_context,
        phone_of_senone=phone_of_senone,
    )


def read_gaussians(path):
    """After a text header come a byte-order mark, three sizes, the streams' widths and a count."""
    body = path.read_bytes().partition(b"endhdr\n")[2]
    _, phones, streams, gaussians, *_, count = np.frombuffer(body, "<i4", 8).tolist()
    return np.frombuffer(body, "<f4", count, offset=32).reshape(phones, streams, gaussians, -1)


def read_definition(path):
    """Read which senones each phone has in each context. The file's header gives its layout."""
    data = path.read_bytes()
    at = 12 + int.from_bytes(data[8:12], "little")
    sizes = np.frombuffer(data, "<i4", 10, at).tolist()
    plain_count, count, _, _, senone_count, _, sequence_count, _, tree_size, _ = sizes
    *names, rest = data[at + 40 :].split(b"\0", plain_count)
    at = len(data) - len(rest)
    at += -at % 4 + 8 * tree_size
    layout = np.dtype([("sequence", "<i4"), ("transitions", "<i4"), ("context", "u1", 4)])
    entries = np.frombuffer(data, layout, count, at)
    sequences = np.frombuffer(
        data, "<i2", sequence_count * STATES_PER_PHONE, at + entries.nbytes + 4
    )
    senones = sequences.reshape(-1, STATES_PER_PHONE)[entries["sequence"]]
    plain, dependent = senones[:plain_count], senones[plain_count:]
    place, phone, left, right = entries["context"][plain_count:].T

    # A context that the model lacks is taken from another place in the word, or else left out.
    in_context = np.empty((4, *[plain_count] * 3, STATES_PER_PHONE), np.int16)
    in_context[:] = plain[:, None, None]
    in_context[:, phone, left, right] = dependent
    in_context[place, phone, left, right] = dependent
    phone_of_senone = np.empty(senone_count, np.uint8)
    phone_of_senone[plain] = np.arange(plain_count)[:, None]
    phone_of_senone[dependent] = phone[:, None]
    return [name.decode() for name in names], in_context, phone_of_senone


if __name__ == "__main__":
    main()
