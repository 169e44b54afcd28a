"""Why master ids cannot be given."""


class StateError(ValueError):
    """The message names the cause, and holds no record's value. The old state is as it was."""
