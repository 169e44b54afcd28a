"""`cached_property` as Python 3.12 has it.

Before that, one lock serves a property in every instance, so one session's slow fit would hold up
the same step in all others. Without it, two threads may both work a value out, and one is kept.
"""

import functools
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from functools import cached_property as cached_property  # noqa: TID251
else:

    class cached_property(functools.cached_property):  # noqa: TID251
        def __get__(self, instance: object, owner: type | None = None) -> object:
            if instance is None:
                return self
            return vars(instance).setdefault(self.attrname, self.func(instance))
