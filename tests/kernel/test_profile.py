"""A profile: all that a cluster's members need of the other clusters."""

import random

import pytest

from goldsmith.kernel import KernelError, Profile
from tests.kernel.edits.reviewing import Review
from tests.kernel.edits.test_review import mixed_clusters


def test_the_bytes_depend_on_neither_order_nor_verdicts():
    clusters, rng = mixed_clusters(), random.Random(2)
    shuffled = Review(*(rng.sample(c, len(c)) for c in rng.sample(clusters, len(clusters))))
    shuffled.approve(shuffled.column.propose())
    assert shuffled.column.profile() == Review(*clusters).column.profile()


def test_it_keeps_only_what_two_clusters_have():
    saved = Review(["Zebulon Smith", "Z. Smith"], ["Ann Smith"]).column.profile()
    assert b"smith" in saved
    assert b"ebulon" not in saved


def test_a_cluster_alone_has_the_evidence_of_its_column():
    tie = ["Elm Gardens", "Elm Gardnes"]
    profile = Profile(Review(tie, ["Oak Gardens"]).column.profile())
    assert Review(tie).members("edit typo") == set()
    assert Review(tie, profile=profile).members("edit typo") == {(tie[1], tie[0])}


def test_a_damaged_profile_is_refused():
    saved = Review(*mixed_clusters()).column.profile()
    for damaged in (b"", saved[:-1], saved + b"\0", b"\x7f" + saved[1:]):
        with pytest.raises(KernelError, match="damaged"):
            Profile(damaged)
