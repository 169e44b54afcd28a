"""Which clusters are in a sample. Each is drawn by its id alone, so its records stay together."""

from hashlib import sha256

SAMPLE_RECORDS = 200_000
_DIGITS = 12


def threshold(share: float) -> str:
    """A cluster is drawn if the hexadecimal SHA-256 of the seed, a NUL and its id is below this."""
    return "g" if share >= 1 else f"{int(share * 16**_DIGITS):0{_DIGITS}x}"


def is_drawn(cluster_id: str, seed: int, threshold: str) -> bool:
    return sha256(f"{seed}\0{cluster_id}".encode()).hexdigest() < threshold
