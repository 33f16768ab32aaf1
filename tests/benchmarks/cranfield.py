"""Measures `ask` on the Cranfield collection, against Cleverdon's relevance judgements.

NOTCHCARD_DATA=... python -m tests.benchmarks.cranfield
"""

import csv
import math
import os
import tempfile
from pathlib import Path
from statistics import mean

from database import Catalogue
from database.exchange.common.sheet import ImportOptions


def ndcg(found, relevant):
    def gain(hits):
        return sum(hit / math.log2(place + 2) for place, hit in enumerate(hits[:10]))

    return gain([number in relevant for number in found]) / gain([True] * len(relevant))


def scores(catalogue, folder):
    with (folder / "cranfield/questions.csv").open(encoding="utf-8") as lines:
        return [
            ndcg([card.number for card in catalogue.ask(row["text"], 10)], set(row["relevant"].split()))
            for row in csv.DictReader(lines)
        ]


def main():
    folder = Path(os.environ["NOTCHCARD_DATA"])
    with (
        tempfile.TemporaryDirectory() as scratch,
        Catalogue.create(f"{scratch}/cranfield.notchcard") as catalogue,
    ):
        catalogue.card_files.import_file(
            folder / "cranfield/documents.csv", ImportOptions(kind="publication")
        )
        found = scores(catalogue, folder)
    print(
        f"nDCG@10 {mean(found):.3f} on {len(found)} questions; halves {mean(found[::2]):.3f} and {mean(found[1::2]):.3f}"
    )


if __name__ == "__main__":
    main()
