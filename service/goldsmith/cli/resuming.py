"""Finds the session that an earlier `review` of a file left, or starts one.

Sessions are only ever added here, so no answer to a question below can lose a verdict.
"""

import sys
import termios

from goldsmith.cli import CommandError
from goldsmith.cli.console import say
from goldsmith.jobs.labels import CONTENT_LABEL, FILE_LABEL, FINGERPRINT_LABEL, SHAPE_LABEL
from goldsmith.jobs.uploading import Upload, new_review_id
from goldsmith.wording import counted
from goldsmith_client import Client, InvalidInputError, Session, SessionStatus


def open_review(client: Client, given: Upload) -> Session:
    reviews = [status for status in client.sessions() if FINGERPRINT_LABEL in status.labels]
    reviews.sort(key=lambda status: status.created, reverse=True)
    here = [status for status in reviews if status.labels.get(FILE_LABEL) == given.path]

    last = here[0] if here else None
    changed = last and last.labels[FINGERPRINT_LABEL] != given.fingerprint
    if last and changed and (session := _follow_on(client, given, last)):
        return session
    for status in (*here, *reviews):  # The file may have been moved.
        if status.labels[FINGERPRINT_LABEL] == given.fingerprint:
            return client.session(status.id)
    return _start(client, given)


def _follow_on(client: Client, given: Upload, last: SessionStatus) -> Session | None:
    """A session with the verdicts of the last review, if there are any and they are wanted."""
    earlier = client.session(last.id)
    count = sum(not verdict.undone and verdict.kind != "skip" for verdict in earlier.verdicts())
    if not count:
        return None
    verdicts, book = counted(count, "verdict"), earlier.export_rules()

    if last.labels.get(SHAPE_LABEL) == given.shape:
        if given.rules == book:  # --save-rules wrote it
            return earlier
        say(f"The review of this file, session {last.id}, began with other --rules.")
        return earlier if _agrees(f"Go on with it and its {verdicts}, not with these?") else None

    same_content = last.labels.get(CONTENT_LABEL) == given.content_digest
    what = "The options have" if same_content else "The file has"
    say(f"{what} changed since the review in session {last.id}, which stays as it is.")
    say("As a rule book, its verdicts would also apply to like values that you have not seen.")
    if given.rules not in (None, book):
        say("That book includes the one it began with, and would be used in place of --rules.")
    if not _agrees(f"Carry its {verdicts} over?"):
        return None
    try:
        return _start(client, given, earlier.export_rules(signed=True))
    except InvalidInputError as error:
        raise CommandError(
            f"the verdicts cannot be carried over ({error}); to mend the book for --rules, "
            f"save it with `goldsmith consolidate --session {last.id} --save-rules FILE`"
        ) from None


def _start(client: Client, given: Upload, rules: str | None = None) -> Session:
    return given.create_session(
        client,
        session_id=new_review_id(),
        labels=given.review_labels,
        rules=rules,
    )


def _agrees(question: str) -> bool:
    if not sys.stdin.isatty():
        raise CommandError(f"{question} Answer that in a terminal, or name a --session")
    termios.tcflush(sys.stdin, termios.TCIFLUSH)  # What was typed ahead is no answer.
    while True:
        print(f"{question} [Y/n] ", end="", file=sys.stderr, flush=True)
        if not (line := sys.stdin.buffer.readline()):
            raise KeyboardInterrupt
        if (answer := line.strip().lower()) in (b"", b"y", b"yes", b"n", b"no"):
            return not answer.startswith(b"n")
