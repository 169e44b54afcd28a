"""The error by which a page or a write is refused."""


class RefusalError(Exception):
    """Its message is for the visitor, and its status for the browser."""

    def __init__(self, message: str, status: int = 400) -> None:
        super().__init__(message)
        self.status = status


class SignedOutError(RefusalError):
    def __init__(self, message: str = "You are signed out.") -> None:
        super().__init__(message, 401)
