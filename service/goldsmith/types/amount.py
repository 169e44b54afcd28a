"""Amounts of one kind, such as masses, durations or dollars, as the kernel reads numbers.

`1 kg` is `1000 g`. A bare number has the unit that the clusters show for its shape, as `185`,
`3.08` and `185000` have beside `3:05`. Otherwise it is unknown. No amount is impossible.
"""

from collections import Counter
from decimal import ROUND_FLOOR, Decimal
from typing import Self

from goldsmith.types import notations
from goldsmith.types.base import UNKNOWN, Learned, Reading, Type, valid
from goldsmith.types.notations import CLOCK, SPAN, Clusters, written
from goldsmith.types.sample import SURE, Sample, nearly_all
from goldsmith.types.units import MONEY, UNITS

_MOST_CLUSTERS = 1000
_MOST_FORMS = 4
_MOST_DECIMALS = 9
_FEWEST_GRAINS = 10  # a smaller amount is not rounded


class Amount(Type):
    name = "amount"
    about = "Amounts of one kind in several units, such as masses, durations or prices"
    noun = "amounts"
    takes_argument = False

    def __init__(self, argument: str = "", learned: Learned | None = None) -> None:
        super().__init__(argument, learned)
        own = self.learned
        self._kind, self._mark = own.get("kind", ""), own.get("mark", "")
        self._factors = notations.stated_factors(self._kind, self._mark)
        self._factors |= {n[5:]: Decimal(f) for n, f in own.items() if n.startswith("unit ")}
        self._grain = Decimal(own["grain"]) if "grain" in own else None

    @property
    def forms(self) -> tuple[str, ...]:
        """The column's own commonest units."""
        return tuple(self.learned.get("forms", "").split())

    @property
    def example(self) -> str:
        unit = next(iter(self.forms), "")
        return "12:30" if unit == "clock" else unit and f"250 {unit}"

    def read(self, text: str) -> Reading:
        amounts = self._amounts(text)
        return valid(_plain(amounts[0])) if amounts else UNKNOWN

    def write(self, text: str, form: str) -> str | None:
        if (amounts := self._amounts(text)) is None:
            return None
        candidates = self._candidates(amounts[1], form)
        return next((each for each in candidates if self._amounts(each) == amounts), None)

    def _candidates(self, amount: Decimal, form: str) -> list[str]:
        """Ways to write it in the form, of which the first that reads back is taken."""
        if form == "clock":
            if self._factors.get(CLOCK) == 60:
                return [f"{int(amount // 3600)}:{int(amount % 3600 // 60):02}"]
            hours, minutes, seconds = int(amount // 3600), int(amount % 3600 // 60), amount % 60
            last = f"{'0' * (seconds < 10)}{_plain(seconds)}"
            return [f"{minutes}:{last}", f"{hours}:{minutes:02}:{last}"]
        exact = amount / self._factors[form]
        places = range(_MOST_DECIMALS + 1)
        if form in MONEY.values():
            numbers = [f"{exact:,.{n}f}" for n in places[2:]]
        else:
            numbers = [f"{exact:.{n}f}" for n in places]
        if self._mark == ",":
            numbers = [number.translate({ord(","): ".", ord("."): ","}) for number in numbers]
        if form in MONEY.values() and self._mark != ",":
            return [form + number for number in numbers]
        return [number + " " * (form not in "%\"'") + form for number in numbers]

    def _amounts(self, text: str) -> tuple[Decimal, Decimal] | None:
        """As it is compared, and as it is meant: `3.08` minutes are 185 s, but `185400` ms not."""
        each = written(text)
        if each is None or (factor := self._factors.get(each.notation)) is None:
            return None
        exact = each.number * factor
        if self._grain is None or abs(exact) < _FEWEST_GRAINS * self._grain:
            return exact, exact
        offset = Decimal(self.learned.get(f"offset {each.notation}", "0.5"))
        rounded = (exact / self._grain + offset).to_integral_value(ROUND_FLOOR) * self._grain
        return rounded, rounded if abs(rounded - exact) <= each.step * float(
            factor
        ) / 1.99 else exact

    @classmethod
    def guess(cls, sample: Sample) -> Self | None:
        """Only where there is something to convert: several units, or bare numbers beside one."""
        if not sample.looks(r"^\D{,6}\d") or sample.share(written) < SURE:
            return None
        kind = cls("", cls().learn(sample))
        used = Counter(each.notation for text in sample.few.values if (each := written(text)))
        worth = {(kind._factors[n], n[0] == "9", n == CLOCK) for n in used if n in kind._factors}
        return cls() if len(worth) > 1 and sample.share_valid(kind) >= SURE else None

    def learn(self, sample: Sample) -> Learned:
        read = [list(filter(None, map(written, c))) for c in sample.clusters[:_MOST_CLUSTERS]]
        kind = notations.kind_of(read)
        mark = "." if kind in ("dollars", "pounds") else _decimal_mark(read)
        stated = notations.stated_factors(kind, mark)
        disputed = [cluster for cluster in read if len(cluster) > 1]
        factors = notations.learned_factors(disputed, kind, stated)
        grain, offsets = notations.learned_rounding(disputed, stated | factors)
        known = stated | factors
        units = Counter(
            _form(each.unit, kind) for c in read for each in c if each.notation in known
        )
        forms = sorted(filter(None, units), key=lambda form: (-units[form], form))[:_MOST_FORMS]
        learned = {"kind": kind, "mark": mark, "forms": " ".join(forms)}
        learned |= {f"unit {notation}": _plain(factor) for notation, factor in factors.items()}
        learned |= {f"offset {notation}": str(offset) for notation, offset in offsets.items()}
        return learned | ({"grain": _plain(grain)} if grain else {})


def _decimal_mark(clusters: Clusters) -> str:
    """Empty if the column leaves it open. Then `1.200 g` is read only as other records show."""
    every = [each for cluster in clusters for each in cluster]
    if any(each.mark for each in every):
        return nearly_all((each.mark for each in every), 0.98) or ""
    return "" if any("?" in each.notation for each in every) else "."


def _form(unit: str, kind: str) -> str:
    """The form that writes this unit, by its first name."""
    if unit in (CLOCK, SPAN):
        return "clock"
    table = UNITS.get(kind, {})
    if unit not in table:
        return ""
    return MONEY.get(kind) or next(name for name, factor in table.items() if factor == table[unit])


def _plain(number: Decimal) -> str:
    return f"{number.normalize() + 0:f}"
