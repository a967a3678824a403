"""The names that a user gives to the units of a scenario. They label; they convert nothing."""

import re
from typing import NamedTuple


class Units(NamedTuple):
    """What to call time, money and one item. Empty leaves the model's own word."""

    time: str = ""
    money: str = ""
    item: str = ""

    def label(self, unit: str) -> str:
        """A declared unit, such as ``money/unit/time``, in these names."""
        names = {"time": self.time, "money": self.money, "unit": self.item, "units": self.item}
        return re.sub(r"[a-z]+", lambda word: names.get(word[0]) or word[0], unit)
