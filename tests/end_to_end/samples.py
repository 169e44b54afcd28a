"""Made-up records, and the few steps that most tests of a whole review share."""

PEOPLE = [
    ("Mary", "Lee"),
    ("James", "Smith"),
    ("Olga", "Petrov"),
    ("Tariq", "Haddad"),
    ("Wei", "Chen"),
    ("Nora", "Quinn"),
]
STREETS = ["Elm", "Oak", "Birch", "Cedar"]


def names():
    """Each cluster writes one name in two orders."""
    return [
        {"cluster": f"c{number}", "name": name}
        for number, (first, last) in enumerate(PEOPLE)
        for name in (f"{last}, {first}", f"{first} {last}")
    ]


def contacts():
    """The same names, with a second column that varies in four clusters and a third in none."""
    records = names()
    for position, record in enumerate(records):
        number, short = divmod(position, 2)
        street = f"{STREETS[number]} {'St' if short else 'Street'}" if number < 4 else "Broadway"
        record |= {"street": street, "zip": f"00{number}"}
    return records


def upload(client, records, **options):
    return client.create_session(records, cluster_column="cluster", **options)


def column(session, name):
    """The column's current values, in upload order."""
    records = [record for cluster in session.consolidate() for record in cluster.records]
    return [record.values[name] for record in sorted(records, key=lambda r: r.position)]


def approve_all(session):
    return [session.approve(group) for group in session.groups()]
