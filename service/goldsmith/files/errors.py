"""Why a file cannot be read or written."""


class FileError(Exception):
    """The message is one line for the user, with the cause and, if there is one, the cure."""
