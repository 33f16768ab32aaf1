"""notchcard new"""

from argparse import Namespace

from database import Catalogue
from database.text import tidy_line
from desktop_app.commands.console import CommandParser, tell


def declare(parser: CommandParser) -> None:
    parser.add_catalogue()
    parser.add_argument("--sample", action="store_true", help="fill it with the sample cards")
    parser.add_argument("--library", default="", metavar="NAME", help="the library's name, for printouts")


def run(options: Namespace, parser: CommandParser) -> None:
    with Catalogue.create(options.catalogue) as catalogue:
        if options.sample:
            catalogue.fill_with_sample()
        if options.library:
            catalogue.change_settings(library=tidy_line(options.library))
        for notice in catalogue.notices:
            tell(notice)
        contents = " with the sample cards" if options.sample else ""
        print(f"Made {catalogue.address}{contents}.")
