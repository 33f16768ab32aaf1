"""notchcard restore"""

from argparse import Namespace
from pathlib import Path

from database import Catalogue
from desktop_app.commands.console import CommandParser, tell


def declare(parser: CommandParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="the backup to restore")
    parser.add_catalogue()


def run(options: Namespace, parser: CommandParser) -> None:
    kept = Catalogue.restore(options.file, options.catalogue)
    message = f"Restored {options.file}."
    if kept:
        message += f" What it replaced is kept as {kept}."
    print(message)
    with Catalogue.open(options.catalogue) as restored:
        if lacking := restored.attachments.lacking():
            tell(lacking)
