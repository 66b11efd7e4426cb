"""Options that several commands share."""

from typing import Annotated

from typer import Option

Force = Annotated[bool, Option("--force", help="Overwrite a file that exists.")]
Sheet = Annotated[
    str | None, Option("--sheet", metavar="NAME", help="The sheet to read, if several hold data.")
]
Decimal = Annotated[
    str | None, Option("--decimal", metavar="MARK", help="The files' decimal mark: point or comma.")
]
DateOrder = Annotated[
    str | None,
    Option("--date-order", metavar="ORDER", help="How to read 01/02/03: dmy, mdy or ymd."),
]
Encoding = Annotated[
    str | None, Option("--encoding", metavar="NAME", help="The files' encoding, such as cp1250.")
]
Delimiter = Annotated[
    str | None,
    Option("--delimiter", metavar="MARK", help="comma, semicolon, tab, space or one character."),
]
