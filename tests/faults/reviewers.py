"""Clients that review made-up records without rest, and the history of what they were told."""

import itertools
import random
import threading
import time
from collections import defaultdict
from contextlib import suppress

from goldsmith_client import Client, ConflictError, GoldsmithError

PATIENCE = 120  # longer than any fault, so that every call ends with a definite answer
ODDS = {"approve": 40, "reverse": 8, "exclude": 8, "reject": 20, "skip": 8, "undo": 12}
ODDS |= {"override": 2, "flag": 2, "correct": 10, "own rule": 4, "release": 4}
LOST_RACES = {"GROUP_DECIDED", "VERDICT_UNDONE"}

NAMES = ["{g} {f}", "{f}, {g}", "{g[0]}. {f}", "{f} {g[0]}", "{g} {f} (ed.)", "Dr {g} {f}"]
STREETS = ["{n} {f} Street", "{n} {f} St", "{f} St. {n}", "{n}-{f} Str", "No. {n}, {f} Street"]
SYLLABLES = ["ba", "del", "fi", "gor", "ka", "lu", "mé", "nor", "pe", "ri", "sto", "vin"]


def made_up_records(seed):
    luck = random.Random(seed)

    def word():
        return "".join(luck.choices(SYLLABLES, k=3)).title()

    def spelt(layouts, parts):
        value = luck.choice(layouts).format(**parts)
        return luck.choice([value, value, value, value.upper(), value.replace("r", "rr", 1)])

    entities = [{"g": word(), "f": word(), "n": luck.randrange(1, 300)} for _ in range(60)]
    return [
        {"cluster": number, "name": spelt(NAMES, parts), "street": spelt(STREETS, parts)}
        for number, parts in enumerate(entities)
        for _ in range(luck.randrange(2, 5))
    ]


class History:
    """By session: what was acknowledged, in the client's own terms."""

    def __init__(self):
        self.sessions = set()
        self.groups = defaultdict(list)
        self.verdicts = defaultdict(list)
        self.undos = defaultdict(list)
        self.surprises = []
        self.writes = 0
        self.administered = 0  # erasures and publications


class Reviewer(threading.Thread):
    """Works through the same run of sessions as the others, so that they race in each."""

    def __init__(self, name, address, seed, history):
        super().__init__(name=name, daemon=True)
        self.finishing = False
        self.client = Client(address, reviewer=name, timeout=PATIENCE, retry_for=PATIENCE)
        self._seed = seed
        self._luck = random.Random(f"{seed} {name}")
        self._history = history

    def run(self):
        try:
            for number in itertools.count():
                session = self._open(f"review-{number}")
                while not self.finishing and self._answer_one(session):
                    time.sleep(self._luck.uniform(0, 0.04))
                if self.finishing:
                    return
        except Exception as error:
            self._history.surprises.append(f"{self.name} got {error!r}")

    def _open(self, session_id):
        records = made_up_records(f"{self._seed} {session_id}")
        with suppress(ConflictError):
            self.client.create_session(records, cluster_column="cluster", session_id=session_id)
            self._history.sessions.add(session_id)
        return self.client.session(session_id)

    def _answer_one(self, session):
        try:
            group = session.next_group()
            if group is None:
                return False
            self._write(session, self._ponder(session, group))
        except GoldsmithError as error:
            if error.reason not in LOST_RACES:
                self._history.surprises.append(f"{self.name} got {error!r}")
        return True

    def _ponder(self, session, group):
        groups = self._history.groups[session.id]
        groups.append(group)
        if self._luck.random() < 0.15:
            group = self._luck.choice(groups[-4:])  # another's, to race for one verdict
        time.sleep(self._luck.uniform(0, 0.04))
        return group

    def _write(self, session, group):
        luck, verdicts = self._luck, self._history.verdicts[session.id]
        action = luck.choices(list(ODDS), list(ODDS.values()))[0]
        member = luck.choice(group.examples)
        if action == "undo" and verdicts:
            self._history.undos[session.id].append(
                session.undo(luck.choice(verdicts[-10:]), release=luck.random() < 0.5)
            )
        elif action == "override":
            verdicts.append(session.set_golden_value(member, group.column, luck.random()))
        elif action == "flag":
            verdicts.append(session.flag(member, f"note {luck.random()}"))
        elif action == "correct":
            corrections = {
                luck.choice(group.rewrites): luck.choice([None, f"typed {member.after}"])
            }
            verdicts.append(session.approve(group, corrections=corrections))
        elif action == "own rule":
            word = luck.choice(member.before.split())
            if rule := session.own_rule(group.column, word, f"{word}x", word=True):
                self._history.groups[session.id].append(rule)
                verdicts.append(session.approve(rule))
        elif action == "release":
            session.release(group)
        elif action in ("reject", "skip"):
            verdicts.append(getattr(session, action)(group))
        else:
            exclude = [member] if action == "exclude" else []
            verdicts.append(session.approve(group, reverse=action == "reverse", exclude=exclude))
        self._history.writes += 1
