"""A pipeline: each night is a new session that starts with the last one's rule book."""

import random

from tests.end_to_end.clusters import both_strategies
from tests.end_to_end.samples import upload

# From each made-up record's source and id to its value.
VALUES = {
    "crm 1": "Lee, Mary",
    "web 1": "Mary Lee",
    "crm 2": "Smith, James",
    "web 2": "James Smith",
    "crm 3": "Jeffrey",
    "web 3": "Jeff",
    "crm 4": "Carla",
    "web 4": "Carl",
    "crm 5": "Peg",
    "web 5": "Margaret",
    "crm 6": "Orr, Kim",
    "web 6": "Kim Orr",
    "crm 7": "Chen, Wei",
    "web 7": "Wei Chen",
    "crm 8": "QUINN",
    "web 8": "Quinn",
    "crm 9": "OKAFOR",
    "web 9": "Okafor",
    "app 1": "Dr Lee",
}


def both(*ids):
    return [[f"crm {number}", f"web {number}"] for number in ids]


class Pipeline:
    def __init__(self, client, strategy):
        self.rules, self.asked = None, []
        self._client, self._strategy = client, strategy
        self._rng = random.Random(0)

    def start(self, clusters):
        """Neither cluster ids nor positions last from one night to the next."""
        self._rng.shuffle(clusters)
        records = [
            {"cluster": number, "source": name[:3], "id": name[4:], "name": VALUES[name]}
            for number, names in enumerate(clusters)
            for name in names
        ]
        self._rng.shuffle(records)
        options = {"source_column": "source", "id_column": "id", "strategy": self._strategy}
        self.session = upload(self._client, records, rules=self.rules, **options)

    def review(self):
        """Returns the values that were asked about."""
        session, seen = self.session, set()
        for group in session.groups(examples=50):
            self.asked.append(group.question)
            shown = {value for member in group.examples for value in (member.before, member.after)}
            seen |= shown
            if shown & {"Peg", "Dr Lee"}:
                session.reject(group)
            else:
                session.approve(group, exclude=[m for m in group.examples if "Carl" in m.before])
        self.rules = session.export_rules()
        return seen

    def find(self, name):
        """The record, and its cluster."""
        return next(
            (record, cluster)
            for cluster in self.session.consolidate()
            for record in cluster.records
            if f"{record.source} {record.id}" == name
        )

    def values(self, name):
        return {record.values["name"] for record in self.find(name)[1].records}

    def golden(self, name):
        return self.find(name)[1].golden["name"]


@both_strategies
def test_three_nights(client, strategy):
    night = Pipeline(client, strategy)

    night.start([*both(1, 2, 3, 4, 5, 6), ["app 1"]])
    night.session.set_golden_value(night.find("web 1")[0], "name", "Mary J. Lee")
    night.session.set_golden_value(night.find("app 1")[0], "name", "Dr Mary Lee")
    night.session.set_golden_value(night.find("crm 2")[0], "name", "Jim Smith")
    night.session.flag(night.find("crm 6")[0], "two people")
    assert {"Carla", "Peg"} <= night.review()
    first_book = night.rules

    # Two clusters merge, two are new, and those of Smith, Carla and Orr are absent.
    night.start([["crm 1", "web 1", "app 1"], *both(3, 5, 7, 8)])
    assert night.golden("crm 1") == "Dr Mary Lee"
    assert len(night.values("crm 7")) == len(night.values("crm 3")) == 1
    assert night.review() <= {"QUINN", "Quinn", "Dr Lee", *night.values("crm 1")}
    assert set(first_book.splitlines()) <= set(night.rules.splitlines())

    # The merged cluster splits again, so does that of Smith, and the absent ones are back.
    night.start([["crm 2"], ["web 2"], ["app 1"], *both(1, 3, 4, 5, 6, 7, 8, 9)])
    assert night.review() == set()
    assert [night.golden(name) for name in ("crm 1", "app 1", "crm 2", "web 2")] == [
        "Mary J. Lee",
        "Dr Mary Lee",
        "Jim Smith",
        "James Smith",
    ]
    assert night.values("crm 4") == {"Carla", "Carl"}
    assert night.values("crm 5") == {"Peg", "Margaret"}
    assert night.values("crm 6") == {"Orr, Kim", "Kim Orr"}
    assert list(night.find("web 6")[1].flags.values()) == ["two people"]
    assert len(night.values("crm 9")) == 1
    assert len(set(night.asked)) == len(night.asked)
