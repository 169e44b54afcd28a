"""Why a file cannot be read or written."""


class FileError(Exception):
    """The message is one line for the user, which names the cause and, if there is one, the cure."""
