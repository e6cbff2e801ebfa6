"""The one error that users are meant to read."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and what to do, in a biologist's words.

    `setting` is the key that it concerns, such as `risk.threshold`, or `read.census` for a way to read a
    table. It stays out of the message, since a page, a file and the command line each name it their own way.
    """

    def __init__(self, message: str, setting: str = "") -> None:
        super().__init__(message)
        self.message = message  # unlike str(error), it can still be put into another language
        self.setting = setting


class NotAvailable(InputError):
    """One analysis lacks an input, or has no answer for this model. The others still work."""
