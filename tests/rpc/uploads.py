"""The messages of an upload."""

from goldsmith_client.v1.sessions_pb2 import CreateSessionRequest
from tests.review.samples import chunk_of


def header(session_id="s", **spec):
    spec = {"cluster_column": "cluster", **spec}
    return CreateSessionRequest(header={"session_id": session_id, "spec": spec})


def batch(**columns):
    part = CreateSessionRequest(batch={"record_count": len(next(iter(columns.values())))})
    for name, values in columns.items():
        nulls = [at for at, value in enumerate(values) if value is None]
        texts = [value or "" for value in values]
        part.batch.columns.add(name=name, values={"texts": texts, "nulls": nulls})
    return part


def commit(record_count):
    return CreateSessionRequest(commit={"record_count": record_count})


def upload(clusters, session_id="s", **spec):
    chunk = chunk_of(clusters)
    return [header(session_id, **spec), batch(**chunk.columns), commit(chunk.record_count)]
