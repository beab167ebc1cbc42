"""The layouts that no other one found beats in every objective."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from designer.tradeoffs.candidates import Candidate, Setting

Entry = tuple[Candidate, Sequence[float]]


class Archive:
    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self._values = np.empty((0, 0))

    def add(self, entry: Entry) -> None:
        """Of layouts with equal figures, the first stays."""
        new = np.array(entry[1])
        values = self._values.reshape(-1, len(new))
        if (values <= new).all(axis=1).any():
            return
        stays = ~(new <= values).all(axis=1)
        self.entries = [*compress(self.entries, np.ravel(stays).tolist()), entry]
        self._values = np.vstack([values[stays], new])

    def spread(self, most: int, setting: Setting) -> list[Entry]:
        """The cheapest compliant, the best in each objective, then always the least like those; by cost."""
        entries = sorted(self.entries, key=lambda entry: (entry[0].cost, *entry[1]))
        if len(entries) <= most:
            return entries
        # Ranks, so that a few far-off layouts do not take the room of those near compliance.
        columns = np.array([values for _, values in entries]).T
        ranks = np.array([np.unique(column, return_inverse=True)[1] for column in columns], float).T
        ranks /= np.maximum(ranks.max(axis=0), 1)
        compliant = [i for i, (c, _) in enumerate(entries) if not setting.missed(c.headways).any()]
        chosen = list(dict.fromkeys([*compliant[:1], *ranks.argmin(axis=0).tolist()]))[:most]
        distance = np.min([np.abs(ranks - ranks[i]).sum(axis=1) for i in chosen], axis=0)
        while len(chosen) < most:
            chosen.append(int(distance.argmax()))
            distance = np.minimum(distance, np.abs(ranks - ranks[chosen[-1]]).sum(axis=1))
        return [entries[i] for i in sorted(chosen)]
