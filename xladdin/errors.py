"""Why there is no answer. Each message names the argument, what was found and what to do."""


class XladdinError(ValueError):
    """The base of every error that xladdin raises on purpose."""


class InputError(XladdinError):
    """An argument can't be read, or is outside its range. `#VALUE!` in a cell."""


class NoAnswerError(XladdinError):
    """The input is readable, but the answer does not exist. `#NUM!` in a cell."""


class LimitError(NoAnswerError):
    """The job is too large to do while a spreadsheet waits. `#NUM!` in a cell."""


class NotAvailableError(XladdinError):
    """One value of an otherwise good result can't be had. `#N/A` in a cell."""
