"""After any writes, a hub equals one full run, and its feed and its past agree with what it was."""

import itertools
import os
import random
from datetime import UTC, datetime

import pytest

from goldsmith import Model, State
from goldsmith.hub import loading, switching, syncing
from goldsmith.hub.database import Database
from goldsmith.hub.decisions import arranged
from goldsmith_client import NotFoundError, SurvivorshipRule
from tests.hub.samples import model_of, names, record, replayed

SEEDS = int(os.environ.get("HUB_SEEDS", "2"))
STEPS = 45
NAMES = list(itertools.product(["crm", "shop", None], "1234567"))
VALUES = {
    "name": ["Ann Lee", "Lee, Ann", "ANN LEE", "Bo Chen", "Chen, Bo", "", None],
    "phone": ["555-0101", "555-0102", "555 0101", None],
    "city": ["Boston", "Bostn", "Austin", None],
}


def drawn(rng, name):
    cluster = rng.choice([*"abcdef", None])
    return record(cluster, *name, *map(rng.choice, VALUES.values()))


@pytest.fixture(scope="module")
def models(client):
    rng = random.Random(0)
    sample = [drawn(rng, (source, f"{n}{m}")) for source, n in NAMES for m in range(3)]
    session = client.create_session(
        sample, cluster_column="cluster", source_column="source", id_column="id"
    )
    for group in itertools.islice(session.groups(), 4):
        session.approve(group)
    newest = SurvivorshipRule("most_recent", date_column="hub_changed_at")
    dated = [each | {"hub_changed_at": "2024-01-01T00:00:00.000000+00:00"} for each in sample]
    return [
        session.export_model(),
        model_of(client, sample, survivorship={"phone": ["all_distinct"]}),
        model_of(client, dated, survivorship={"city": [newest]}),
    ]


class Story:
    """Writes to a hub at random, and keeps its own account of what must hold."""

    def __init__(self, rng, hub, models):
        self.rng, self.hub, self.models, self.model = rng, hub, models, models[0]
        self.records, self.changed = {}, {}
        self.together = {}  # for each pair of records, the latest word on it
        self.overridden = set()  # columns and records

    def step(self):
        self.entities = list(self.hub.entities())
        steps = [self.sync, self.upsert, self.upsert]
        if len(self.entities) > 1:
            steps += [self.delete, self.override, self.split, self.merge, self.switch]
        self.rng.choice(steps)()

    def sync(self):
        rng, label = self.rng, dict(zip("abcdef", self.rng.sample("abcdef", 6), strict=True))
        renames = rng.random() < 0.3
        records = {
            name: each | {"cluster": label.get(each["cluster"])} if renames else each
            for name, each in self.records.items()
            if rng.random() < 0.9
        } | {name: drawn(rng, name) for name in rng.sample(NAMES, rng.choice([1, 2, 12]))}
        self.note(records)
        self.records = records
        shuffled = rng.sample(list(records.values()), len(records))
        self.hub.sync(shuffled, max_delete="100%", trust_ids=True)

    def upsert(self):
        sent = {
            name: drawn(self.rng, name) for name in self.rng.sample(NAMES, self.rng.randint(1, 3))
        }
        self.note(sent)
        self.records |= sent
        for entity in self.hub.upsert(list(sent.values())):
            assert entity == self.hub.get(entity.master_id)

    def delete(self):
        gone = self.rng.choice(self.entities).records[: self.rng.randint(1, 3)]
        self.hub.delete(gone)
        for each in gone:
            del self.records[each.source, each.id]

    def override(self):
        entity, column = self.rng.choice(self.entities), self.rng.choice(["name", "city"])
        if self.rng.random() < 0.25:
            self.hub.clear_golden_value(entity.master_id, column)
            return
        value = self.rng.choice([*VALUES[column], "Typed"])
        assert self.hub.set_golden_value(entity.master_id, column, value).golden[column] == value
        self.overridden |= {(column, name) for name in names(entity)}

    def split(self):
        entity = max(self.rng.sample(self.entities, 2), key=lambda each: len(each.records))
        if len(entity.records) < 2:
            return
        some = self.rng.sample(entity.records, self.rng.randrange(1, len(entity.records)))
        leaving = names(self.hub.split(entity.master_id, some))
        assert set(leaving) == {(each.source, each.id) for each in some}
        rest = [name for name in names(entity) if name not in leaving]
        others = [names(each) for each in self.entities if each is not entity]
        assert self.groups() == {*map(frozenset, [leaving, rest, *others])}
        self.decide(leaving)
        for pair in itertools.product(self.absent_from(rest), rest):  # they may be bound anew
            if not self.together.get(frozenset(pair), True):
                del self.together[frozenset(pair)]
        self.together |= {frozenset(pair): False for pair in itertools.product(leaving, rest)}

    def merge(self):
        both = self.rng.sample(self.entities, 2)
        members = [name for entity in both for name in names(entity)]
        assert set(names(self.hub.merge([each.master_id for each in both]))) >= set(members)
        self.decide(members + self.absent_from(members))

    def absent_from(self, members):
        """The deleted records that a decision has joined to one of these."""
        pairs = [pair for pair, joined in self.together.items() if joined and pair & {*members}]
        return sorted({name for pair in pairs for name in pair} - self.records.keys(), key=str)

    def switch(self):
        self.model, cursor = self.rng.choice(self.models), self.hub.status().cursor
        foreseen = {(c.master_id, repr(c.after)) for c in self.hub.compare(self.model)}
        self.hub.use_model(self.model)
        assert foreseen == {(c.master_id, repr(c.after)) for c in self.hub.changes(cursor)}

    def decide(self, members):
        self.together = {
            pair: joined
            for pair, joined in self.together.items()
            if not joined or pair.isdisjoint(members)
        } | {frozenset(pair): True for pair in itertools.combinations(members, 2)}

    def note(self, sent):
        """Only the order of the changes counts, so a made-up clock will do."""
        time = f"{2000 + self.hub.status().revision}-01-01T00:00:00.000000+00:00"
        for name, new in sent.items():
            if new | {"cluster": 0} != self.records.get(name, {}) | {"cluster": 0}:
                self.changed[name] = time

    def groups(self):
        return {frozenset(names(entity)) for entity in self.hub.entities()}

    def check(self, entities):
        homes = {name: entity.master_id for entity in entities for name in names(entity)}
        assert {
            (r.source, r.id): record(r.cluster_id, r.source, r.id, *r.values.values())
            for entity in entities
            for r in entity.records
        } == self.records
        for pair, joined in self.together.items():
            if pair <= homes.keys():
                assert (len({homes[name] for name in pair}) == 1) == joined
        rows = [
            each | {"cluster": homes[name], "hub_changed_at": self.changed[name]}
            for name, each in self.records.items()
        ]
        model = Model.from_bytes(self.model)
        golden = model.apply(
            [{c: row[c] for c in model.columns} for row in rows]
        ).golden.to_pylist()
        expected = {row["cluster"]: row for row in golden}
        for entity in entities:
            if not any((c, name) in self.overridden for c in VALUES for name in names(entity)):
                assert entity.golden.items() <= expected[entity.master_id].items()
        assert self.hub.compare(self.model) == []  # which works out the overrides afresh too


def grouped_afresh(database, name):
    with database.reading() as link:
        hub = loading.hub_named(link, "", name)
        part = loading.Part(loading.numbered(link, hub, range(hub.last_entity + 1)))
        groups = arranged(part.records(), loading.all_decisions(link, hub))
    return {frozenset((each.source or None, each.id) for each in group) for group in groups}


@pytest.mark.parametrize("seed", range(SEEDS))
def test_any_writes_give_the_answer_of_one_full_run(url, new_hub, models, seed, monkeypatch):
    for module in syncing, switching:  # so that a few records take several turns
        monkeypatch.setattr(module, "CELLS_AT_ONCE", 20)
    hub, database, past = new_hub(models[0]), Database(url), []
    story = Story(random.Random(f"{seed} {url[:6]}"), hub, models)
    for _ in range(STEPS):
        story.step()
        entities, status = list(hub.entities()), hub.status()
        story.check(entities)
        assert story.groups() == grouped_afresh(database, hub.name)
        assert replayed(hub.changes()) == {each.master_id: each.golden for each in entities}
        assert (status.record_count, status.entity_count) == (len(story.records), len(entities))
        past.append((datetime.now(UTC), entities))
    database.close()

    born = {change.master_id: change.at for change in hub.changes() if change.kind == "created"}
    for time, entities in past:
        for entity in entities:
            then = hub.get(entity.master_id, as_of=time)
            assert (then.master_id, then.golden) == (entity.master_id, entity.golden)
            assert [(r.source, r.id, r.values) for r in then.records] == [
                (r.source, r.id, r.values) for r in entity.records
            ]
        if later := [master_id for master_id, at in born.items() if at > time]:
            with pytest.raises(NotFoundError):
                hub.get(later[0], as_of=time)


def test_new_cluster_ids_alone_change_only_the_entities_that_they_regroup(new_hub, models):
    def night(*clusters):
        return [record(c, "crm", str(n), f"Ann {n}", None, "") for n, c in enumerate(clusters)]

    hub = new_hub(models[0])
    hub.sync(night(*"aabbccddee"))
    kept = hub.find("0")
    for clusters in [*"bb", "x", None, *"yzwwww"], [*"xx", "b", None, *"zyaaaa"]:
        run = hub.sync(night(*clusters), max_delete="100%")
        groups = sorted([(r.id, r.cluster_id) for r in each.records] for each in hub.entities())
        assert [len(group) for group in groups] == [2, 1, 1, 1, 1, 4]
        assert [cluster for group in groups for _, cluster in group] == clusters
    assert (run.created, run.updated, run.merged, run.deleted) == (0, 0, 0, 0)
    assert hub.get(kept.master_id).revision == kept.revision
    [joined] = hub.upsert([record("x", "shop", "1", "Ann", None, None)])
    assert joined.master_id == kept.master_id


def test_syncs_give_the_ids_and_changes_of_nightly_runs(new_hub, models, tmp_path, monkeypatch):
    monkeypatch.setattr(syncing, "CELLS_AT_ONCE", 20)
    rng, hub, model = random.Random(1), new_hub(models[0]), Model.from_bytes(models[0])
    allowed = {"max_delete": "100%", "trust_ids": True}
    records = {name: drawn(rng, name) for name in NAMES}
    state = State().advance(model.apply(list(records.values()))).state
    state.save(tmp_path / "state")
    for number in range(6):
        records |= {name: drawn(rng, name) for name in rng.sample(NAMES, 8)}
        tonight = rng.sample(list(records.values()), 18)
        night, cursor = state.advance(model.apply(tonight), **allowed), hub.status().cursor
        hub.sync(tonight, state=None if number else tmp_path / "state", **allowed)
        state = night.state

        assert {
            (row["source"], row["id"]): row["master_id"] for row in night.crosswalk.to_pylist()
        } == {name: entity.master_id for entity in hub.entities() for name in names(entity)}
        if number:
            assert {(c.master_id, c.kind, c.merged_into) for c in hub.changes(cursor)} == {
                (row["master_id"], row["change"], row["merged_into"])
                for row in night.changes.to_pylist()
            }


def test_a_merged_record_that_comes_back_rejoins_after_a_later_merge(new_hub, models):
    ann, bo, cy = (record(c, "crm", c, c, None, None) for c in "abc")
    hub = new_hub(models[0])
    hub.sync([ann, bo, cy])
    hub.merge([hub.find("a").master_id, hub.find("b").master_id])
    hub.delete("b")
    hub.merge([hub.find("a").master_id, hub.find("c").master_id])
    [entity] = hub.upsert([bo])
    assert [each.id for each in entity.records] == ["a", "b", "c"]
