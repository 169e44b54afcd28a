"""Made-up records, drawn from a seed, that vary in all the usual ways."""

FIRST = ["Mary", "James", "Olga", "Tariq", "Wei", "Nora", "José", "Jeffrey"]
LAST = ["Lee", "Smith", "Petrov", "Haddad", "Chen", "Quinn", "Okafor"]
STREETS = ["Main", "Elm", "Brooklyn", "Cedar"]
KINDS = [("Street", "St", "St."), ("Avenue", "Ave", "Av")]


def _name(rng, first, last):
    usual = [f"{first} {last}", f"{last}, {first}", f"{first[0]}. {last}", f"{first[:4]} {last}"]
    return rng.choice([*usual, f"{first} {last}", f"{first} {last} (editor)"])


def _address(rng, number, street, kind):
    return f"{number}{rng.choice(['', 'th'])} {street} {rng.choice(kind)}"


def _spoilt(rng, value):
    lot, at = rng.random(), rng.randrange(len(value))
    if lot < 0.08:
        return rng.choice([None, "", " "])
    if lot < 0.16:
        return value[:at] + value[at] + value[at:]
    return value.upper() if lot < 0.3 else value


def records(rng, clusters=40):
    """In no order. `note` is each record's own, so that no two clusters are exact doubles."""
    rows = []
    for cluster in range(clusters):
        person = rng.choice(FIRST), rng.choice(LAST)
        home = rng.randrange(4, 20), rng.choice(STREETS), rng.choice(KINDS)
        for _ in range(rng.choice([1, 2, 3, 3, 4, 7])):
            rows.append(
                {
                    "cluster": f"c{cluster}",
                    "id": str(len(rows)),
                    "source": rng.choice(["crm", "web", "shop"]),
                    "name": _spoilt(rng, _name(rng, *person)),
                    "address": _spoilt(rng, _address(rng, *home)),
                    "year": str(rng.randrange(2000, 2004)),
                    "note": f"n{len(rows)}",
                }
            )
    rng.shuffle(rows)
    return rows


def start(client, rows, **options):
    spec = {"columns": ["name", "address"], "source_column": "source"} | options
    return client.create_session(rows, cluster_column="cluster", **spec)
