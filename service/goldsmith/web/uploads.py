"""Files that visitors have sent, from their arrival until each has become a session."""

import logging
import re
import secrets
import shutil
import threading
import time
from collections.abc import AsyncIterable, AsyncIterator, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from goldsmith.formats.errors import FileError, Message
from goldsmith.jobs.intake import read_input
from goldsmith.jobs.labels import FILE_LABEL
from goldsmith.jobs.listener import Advance, Listener
from goldsmith.jobs.options import InputOptions
from goldsmith.jobs.uploading import Upload, new_review_id
from goldsmith.model.contents import begins_as_model
from goldsmith.server.limits import Limits
from goldsmith.web.errors import RefusalError
from goldsmith.wording import printable
from goldsmith_client import Client, GoldsmithError

_IDLE_SECONDS = 3600
_LONGEST_NAME = 200
_ENDING = re.compile(r"\.[a-z]{1,8}$", re.IGNORECASE | re.ASCII)
_log = logging.getLogger(__name__)


class Loading(Listener):
    """How far a file has come on its way to the service. Its thread writes, and pages read."""

    def __init__(self, known: Collection[str]) -> None:
        """`known` are the warnings that the visitor saw before starting."""
        self._known = known
        self.doing = "Reading"
        self.steps = 0
        self.total: int | None = None
        self.warnings: list[str] = []
        self.session_id: str | None = None
        self.fault: Message | None = None

    @property
    def running(self) -> bool:
        return self.session_id is None and self.fault is None

    def warn(self, text: str) -> None:
        if text not in self._known:
            self.warnings.append(text)

    @contextmanager
    def progress(self, doing: str, total: int | None = None) -> Iterator[Advance]:
        def advance(steps: int) -> None:
            self.steps += steps

        self.doing, self.steps, self.total = doing, 0, total
        yield advance


@dataclass(kw_only=True)
class DroppedFile:
    id: str
    owner: str = field(repr=False)
    directory: Path
    names: dict[Path, str] = field(default_factory=dict)
    """What the visitor calls each file that has arrived whole. No such name is ever a path."""
    records: Path
    book: Path | None = None
    """A rule book or a model to start from."""
    book_is_model: bool = False
    loading: Loading | None = None
    used: float = field(default_factory=time.monotonic)

    @property
    def name(self) -> str:
        return self.names[self.records]

    def in_own_names(self, message: str) -> str:
        for path, name in self.names.items():
            message = message.replace(str(path), name)
        return message

    def start(self, client: Client, options: InputOptions, known: Collection[str]) -> None:
        if self.loading is None or self.loading.fault:
            self.loading = Loading(known)
            work = (client, options, self.loading)
            threading.Thread(target=self._load, args=work, daemon=True).start()

    def _load(self, client: Client, options: InputOptions, loading: Loading) -> None:
        try:
            with read_input(options, loading) as given:
                upload = Upload(given, loading)
                labels = {FILE_LABEL: self.name, **upload.review_labels}
                session_id = new_review_id()
                upload.create_session(client, session_id=session_id, labels=labels)
        except FileError as error:
            loading.fault = error.message
        except GoldsmithError as error:
            loading.fault = Message(str(error))
        except Exception as error:  # Its message might quote a record.
            _log.error("unexpected %s in loading a file", type(error).__name__)
            loading.fault = Message(f"an unexpected {type(error).__name__} stopped the loading")
        else:
            if not loading.warnings:  # With one, the visitor may want to set it up again.
                shutil.rmtree(self.directory, ignore_errors=True)
            loading.session_id = session_id


class Uploads:
    """All that wait here together are held to the limit of one upload."""

    def __init__(self, directory: Path, limits: Limits) -> None:
        self._directory, self._limits = directory, limits
        self._uploads: dict[str, DroppedFile] = {}
        self._lock = threading.Lock()

    async def receive(
        self, owner: str, name: str, size: int, chunks: AsyncIterable[bytes]
    ) -> DroppedFile:
        upload_id = secrets.token_hex(16)
        directory = self._directory / upload_id
        ending = _ENDING.search(name)  # It tells JSON from CSV where the content does not.
        records = directory / f"records{ending[0] if ending else ''}"
        upload = DroppedFile(id=upload_id, owner=owner, directory=directory, records=records)
        directory.mkdir()
        try:
            await self._keep(upload, records, name, size, chunks)
        except BaseException:
            shutil.rmtree(directory)
            raise
        with self._lock:
            self._uploads[upload_id] = upload
        return upload

    async def take(self, owner: str, name: str, content: bytes) -> DroppedFile:
        async def chunks() -> AsyncIterator[bytes]:
            yield content

        return await self.receive(owner, name, len(content), chunks())

    async def receive_book(
        self, upload: DroppedFile, name: str, size: int, chunks: AsyncIterable[bytes]
    ) -> None:
        path = upload.directory / f"book-{secrets.token_hex(4)}"
        await self._keep(upload, path, name, size, chunks)
        self.drop_book(upload)
        with path.open("rb") as file:
            upload.book, upload.book_is_model = path, begins_as_model(file)

    def drop_book(self, upload: DroppedFile) -> None:
        if upload.book:
            upload.book.unlink(missing_ok=True)
            upload.book, upload.book_is_model = None, False

    def find(self, owner: str, upload_id: str) -> DroppedFile:
        upload = self._uploads.get(upload_id)
        if upload is None or upload.owner != owner:
            raise RefusalError("That file is no longer here. Choose it again.", 404)
        upload.used = time.monotonic()
        return upload

    def discard(self, upload: DroppedFile) -> None:
        with self._lock:
            self._uploads.pop(upload.id, None)
        shutil.rmtree(upload.directory, ignore_errors=True)

    def discard_idle(self) -> None:
        with self._lock:
            uploads = list(self._uploads.values())
        for upload in uploads:
            busy = upload.loading and upload.loading.running
            if not busy and time.monotonic() - upload.used > _IDLE_SECONDS:
                self.discard(upload)

    async def _keep(
        self, upload: DroppedFile, path: Path, name: str, size: int, chunks: AsyncIterable[bytes]
    ) -> None:
        """The HTTP server sees to it that the chunks come to `size` and no more."""
        limit = self._limits.describe("max_upload_bytes")
        if size > self._limits.max_upload_bytes:
            raise RefusalError(f"This file is past {limit}.", 413)
        if size + self._held() > self._limits.max_upload_bytes:
            raise RefusalError(
                f"With the files that wait to be started, this one is past {limit}. "
                "They are dropped after an hour.",
                413,
            )
        try:
            with path.open("wb") as file:
                file.truncate(size)  # Others now count it, however little has come.
                async for chunk in chunks:
                    file.write(chunk)
        except BaseException as error:
            path.unlink(missing_ok=True)
            if isinstance(error, OSError):
                raise RefusalError(f"This file cannot be kept: {error.strerror}.", 507) from None
            raise
        upload.names[path] = printable(name)[:_LONGEST_NAME] or "a file with no name"

    def _held(self) -> int:
        try:
            return sum(path.stat().st_size for path in self._directory.glob("*/*"))
        except FileNotFoundError:  # One has just become a session.
            return self._held()
