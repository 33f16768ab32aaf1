"""notchcard ask"""

from argparse import Namespace

from desktop_app.commands.console import CommandParser, open_catalogue, print_cards, texts


def declare(parser: CommandParser) -> None:
    parser.add_catalogue()
    parser.add_argument("text", metavar="TEXT", help="a question, or - for one a line from standard input")
    parser.add_limit(20)
    parser.add_json()


def run(options: Namespace, parser: CommandParser) -> None:
    with open_catalogue(options.catalogue) as catalogue:
        for text in texts(options.text):
            print_cards(catalogue.ask(text, options.limit), options.json or options.text == "-")
