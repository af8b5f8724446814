"""The ways in which a request fails."""


class DunlinError(Exception):
    """A request failed. Unless this is an OutcomeUnknownError, that request has changed nothing.

    `status`, `code` and `field` are those of the node's problem document. `status` is None if no node answered.
    `stored` counts the elements that the earlier batches of an upsert have stored.
    """

    def __init__(
        self, message: str, status: int | None = None, code: str | None = None, field: str | None = None
    ) -> None:
        super().__init__(message)
        self.status = status
        self.code = code
        self.field = field
        self.stored = 0


class NotFoundError(DunlinError):
    """There is no such set or element."""


class UnavailableError(DunlinError):
    """No node could serve the request, on any try."""


class OutcomeUnknownError(DunlinError):
    """A write was sent and not answered, so it may or may not be committed."""
