"""notchcard backup"""

from argparse import Namespace
from pathlib import Path

from desktop_app.commands.console import CommandParser, open_catalogue


def declare(parser: CommandParser) -> None:
    parser.add_catalogue()
    parser.add_argument("file", metavar="FILE", type=Path, help="the backup to write")


def run(options: Namespace, parser: CommandParser) -> None:
    with open_catalogue(options.catalogue) as catalogue:
        files = catalogue.backups.save_as(options.file)
    print(f"Backed up to {options.file}.")
    if files:
        print(f"The attached files are in the folder “{files.name}” beside it. Keep the two together.")
