"""notchcard copy"""

from argparse import Namespace

from database import Catalogue
from database.text import count_of
from desktop_app.commands.console import CommandParser, open_catalogue, tell


def declare(parser: CommandParser) -> None:
    parser.add_catalogue()
    parser.add_argument("target", metavar="NEW_CATALOGUE", help="a new file, or an empty database's URL")


def run(options: Namespace, parser: CommandParser) -> None:
    with open_catalogue(options.catalogue) as catalogue:
        if lacking := catalogue.copy_to(options.target):
            tell(
                f"The copy lacks {count_of(lacking, 'attached file')}, missing or damaged here. Run check for their names."
            )
    with Catalogue.open(options.target) as copy:
        print(f"Copied {count_of(len(copy.search()), 'card')} to {copy.address}.")
