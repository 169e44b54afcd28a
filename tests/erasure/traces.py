"""All the text that a store holds, and that a session gives out."""

import re
import zlib
from contextlib import suppress


def inflated(data):
    """With the content of every frame, which is compressed."""
    parts = [data]
    for frame in re.finditer(b"GSMF", data):
        with suppress(zlib.error):
            parts.append(zlib.decompressobj().decompress(data[frame.end() + 2 :]))
    return b"".join(parts).decode(errors="replace").lower()


def in_sqlite(directory):
    return inflated(b"".join(path.read_bytes() for path in directory.glob("sessions.db*")))


def in_redis(deployment):
    client, items = deployment.primary().client, []
    for key in client.scan_iter():
        items += client.lrange(key, 0, -1) if client.type(key) == b"list" else client.hvals(key)
    return "".join(map(inflated, items))


def given_out(session):
    verdicts = list(session.verdicts())
    groups = [verdict.group_id for verdict in verdicts if verdict.group_id]
    parts = [
        verdicts,
        [(list(session.members(group)), list(session.rewrites(group))) for group in groups],
        list(session.consolidate(lineage=True)),
        list(session.consolidate(lineage=True, revision=verdicts[-1].id if verdicts else 0)),
        session.column_profiles(original=True),
        session.export_rules(),
    ]
    return repr(parts).lower()
