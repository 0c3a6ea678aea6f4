"""The one error that bad input raises, and the one warning."""


class InputError(ValueError):
    """Input or options that cannot be used. The message names the place and the cure."""


class CghsegWarning(UserWarning):
    """Something a user should know about a result that is otherwise complete."""
