"""The one error that users are meant to read."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and what to do, in a biologist's words."""


class NotAvailable(InputError):
    """One analysis lacks an input, or has no answer for this model. The others still work."""
