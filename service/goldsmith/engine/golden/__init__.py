"""Golden records from standardized values. No I/O happens here."""

from goldsmith.engine.golden.chosen import Chosen, CloseCall
from goldsmith.engine.golden.clusters import Clusters, Typings
from goldsmith.engine.golden.findings import Finding
from goldsmith.engine.golden.lineage import Golden, Lineage
from goldsmith.engine.golden.profile import Profile
from goldsmith.kernel.golden import GOLDEN_VERSION, NONE, ProfileError

__all__ = [
    "GOLDEN_VERSION",
    "NONE",
    "Chosen",
    "CloseCall",
    "Clusters",
    "Finding",
    "Golden",
    "Lineage",
    "Profile",
    "ProfileError",
    "Typings",
]
