"""The error that a user can put right."""


class InputError(ValueError):
    """A file, option or parameter is wrong. The message is one line that names it and the cause."""
