"""Seeded clusters of company names in several scripts, with typos, places and misread text."""

import random

from benchmarks.layouts import LARGEST_CLUSTER, SHARE_IN_CONFLICT, Record

# For each script: syllables, what stands between words, and legal forms.
SCRIPTS = {
    "latin": ("bro ka lén mi nor öst pa ri sun tel va wek", " ", "Ltd Inc. S.A. Oy"),
    "cyrillic": ("бер во гра да ки лум не ор пол ста тех юг", " ", "ООО ЗАО ПАО"),
    "greek": ("αλ βι γερ δο κα λι μον νε ρος στα τε φυ", " ", "ΑΕ ΕΠΕ"),
    "han": ("东 华 联 兴 科 达 恒 通 瑞 丰 海 源 泰 信 安 宝", "", "有限公司 集团"),
}
SHARE_MISTYPED = SHARE_WITH_PLACE = 0.15
SHARE_IN_CAPITALS = SHARE_MISREAD = 0.05


def _mistyped(rng: random.Random, name: str, letters: str) -> str:
    for _ in range(rng.choice([1, 1, 2]) if len(name) > 8 else 1):
        at = rng.randrange(len(name) - 1)
        swapped = name[:at] + name[at + 1] + name[at] + name[at + 2 :]
        name = rng.choice([swapped, name[:at] + rng.choice(letters) + name[at + 1 :]])
    return name


def generate(script: str, clusters: int, seed: int) -> list[Record]:
    rng = random.Random(f"{script} {seed}")
    syllables, space, forms = SCRIPTS[script]

    def word() -> str:
        return "".join(rng.choices(syllables.split(), k=3)).capitalize()

    places = [word() for _ in range(40)]
    records = []
    for cluster in range(clusters):
        names, form = [f"{word()}{space}{word()}" for _ in range(2)], rng.choice(forms.split())
        for _ in range(rng.randint(3, LARGEST_CLUSTER)):
            meaning = int(rng.random() < SHARE_IN_CONFLICT)
            name = names[meaning]
            if rng.random() < SHARE_MISTYPED:
                name = _mistyped(rng, name, syllables.replace(" ", ""))
            value = f"{name}{space}{form}"
            if rng.random() < SHARE_WITH_PLACE:
                value += f", {rng.choice(places)}"
            if rng.random() < SHARE_IN_CAPITALS:
                value = value.upper()
            if rng.random() < SHARE_MISREAD:
                value = value.encode().decode("latin-1")
            records.append(Record(cluster, value, (meaning,)))
    return records
