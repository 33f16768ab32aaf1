"""Times 2,000 cards against bare reportlab at ten lines a card.

python -m tests.benchmarks.card_speed CATALOGUE
"""

import io
import sys
import time
from dataclasses import replace
from itertools import cycle, islice

from reportlab.pdfgen.canvas import Canvas

from database import Catalogue
from printing import write_cards


def bare(cards, target):
    canvas = Canvas(target, (360, 216))
    for card in cards:
        for line in range(10):
            canvas.drawString(18, 190 - 14 * line, card.title[:50])
        canvas.showPage()
    canvas.save()


if __name__ == "__main__":
    with Catalogue.open(sys.argv[1], read_only=True) as catalogue:
        repeated = islice(cycle(catalogue.search("")), 2000)
        cards = [replace(card, title=f"{card.title} {place}") for place, card in enumerate(repeated)]
    for write, count in ((bare, 2000), (write_cards, 2000), (write_cards, 1)):
        started = time.process_time()
        write(cards[:count], io.BytesIO())
        print(f"{write.__name__}, {count} cards: {time.process_time() - started:.3f} s")
