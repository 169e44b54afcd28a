"""What a model did not know in a run, which tells a team when to review again."""

import math
from dataclasses import dataclass

from goldsmith.records.errors import list_names
from goldsmith.wording import counted

# More records of the session's own kind have up to twice its odds of an unseen word, since its
# profile counted its own words. So a rise is news only if it passes all of these.
_TIMES_THE_ODDS, _LEAST_RISE, _STANDARD_ERRORS = 3, 0.1, 3


@dataclass(frozen=True, kw_only=True)
class Unknown:
    """Add up those of a run's batches. `Unknown()` is that of no records."""

    sources: frozenset[str] = frozenset()
    columns: frozenset[str] = frozenset()
    words: int = 0
    """The words of the distinct values in clusters that disagree, over all columns with rules."""
    unseen_words: int = 0
    """Those of them that the profile lacks. It lacks every word that one cluster alone had."""
    usual_share: float = 0.0
    """The share of unseen words in the model's own session."""
    overrides: int = 0
    overrides_met: frozenset[int] = frozenset()

    @property
    def unseen_share(self) -> float:
        return self.unseen_words / self.words if self.words else 0.0

    @property
    def _has_new_words(self) -> bool:
        """Whether far more of them are unseen than chance, or more of the same, would make."""
        share, usual = self.unseen_share, self.usual_share
        error = math.sqrt(usual * (1 - usual) / max(self.words, 1))
        has_risen = share - usual > max(_LEAST_RISE, _STANDARD_ERRORS * error)
        return has_risen and share * (1 - usual) >= _TIMES_THE_ODDS * usual * (1 - share)

    @property
    def overrides_gone(self) -> int:
        """Overrides whose record was not there, which says something only of a run over all."""
        return self.overrides - len(self.overrides_met)

    def __add__(self, other: "Unknown") -> "Unknown":
        return Unknown(
            sources=self.sources | other.sources,
            columns=self.columns | other.columns,
            words=self.words + other.words,
            unseen_words=self.unseen_words + other.unseen_words,
            usual_share=max(self.usual_share, other.usual_share),
            overrides=max(self.overrides, other.overrides),
            overrides_met=self.overrides_met | other.overrides_met,
        )

    def __str__(self) -> str:
        """Empty if there is nothing to tell."""
        news = []
        for noun, names in (("source", self.sources), ("column", self.columns)):
            if names:
                news.append(f"{counted(len(names), f'new {noun}')} ({list_names(sorted(names))})")
        if self._has_new_words:
            news.append(
                f"{self.unseen_share:.0%} of the words in dispute unseen, "
                f"against {self.usual_share:.0%} in its session"
            )
        if self.overrides_gone:
            news.append(f"{counted(self.overrides_gone, 'override')} whose record has gone")
        return f"The model met {'; '.join(news)}." if news else ""
