"""notchcard print"""

from argparse import Namespace
from pathlib import Path

from database.search.wording import in_plain_words
from database.text import count_of
from database.thesaurus.displays import DISPLAYS
from database.thesaurus.scope import SCOPES, usual_scope
from desktop_app.commands.console import CommandParser, open_catalogue, searched, tell
from printing import citation, fonts, write_bibliography, write_cards
from printing.thesaurus import print_display


def declare(parser: CommandParser) -> None:
    parser.add_catalogue()
    parser.add_argument(
        "what", metavar="WHAT", choices=("cards", "bibliography", *DISPLAYS), help="%(choices)s"
    )
    parser.add_argument("output", metavar="OUTPUT", type=Path, help="the PDF to write")
    parser.add_argument("--query", default="", metavar="QUERY", help="only the cards that answer it")
    parser.add_argument("--stock", metavar="S", help="letter or a4, for a bibliography")
    parser.add_argument(
        "--scope", choices=SCOPES, help="of a thesaurus display (default: ours, if there are any)"
    )
    parser.add_argument("--for", dest="requester", default="", metavar="NAME", help="whom it is for")


def run(options: Namespace, parser: CommandParser) -> None:
    with open_catalogue(options.catalogue) as catalogue:
        catalogue.refuse_own_file(options.output)
        if options.what in DISPLAYS:
            scope = options.scope or usual_scope(catalogue.thesaurus.vocabulary)
            print_display(catalogue, options.what, scope, options.output, options.stock or "letter")
            print(f"Wrote {options.output}: {SCOPES[scope].lower()}.")
            return
        cards = list(searched(catalogue, options.query))
        question = in_plain_words(catalogue.parse(options.query), catalogue.thesaurus.vocabulary)
        library = catalogue.library
    if missing := fonts.unprintable(text for card in cards for text in citation.texts_of(card)):
        tell(f"No font has these characters, so they print as question marks: {missing}")
    if options.what == "cards":
        write_cards(cards, options.output)
    else:
        paper = options.stock or "letter"
        write_bibliography(
            cards,
            options.output,
            library=library,
            requester=options.requester,
            question=question,
            paper=paper,
        )
    print(f"Wrote {options.output}: {count_of(len(cards), 'card')}.")
