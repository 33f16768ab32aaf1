"""notchcard search"""

from argparse import Namespace

from database.text import count_of
from desktop_app.commands.console import CommandParser, open_catalogue, print_cards, searched, tell


def declare(parser: CommandParser) -> None:
    parser.add_catalogue()
    parser.add_argument("query", metavar="QUERY", nargs="?", default="", help="without one, every card")
    parser.add_argument("--exact", action="store_true", help="leave out narrower terms")
    parser.add_limit()
    parser.add_json()


def run(options: Namespace, parser: CommandParser) -> None:
    with open_catalogue(options.catalogue) as catalogue:
        hits = searched(catalogue, options.query, options.exact)
        print_cards(hits if options.limit is None else hits.cards(0, options.limit), options.json)
    if not options.json:
        tell(count_of(len(hits), "card"))
