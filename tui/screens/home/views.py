"""The views of the job list: by state and by visit, each with its count, and the search in them."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import compress, repeat
from operator import and_, attrgetter, contains, or_
from typing import Literal

from procedures.common.numbers import narrow
from procedures.common.text import Text
from procedures.model.header import Listed
from storage.disk.history import SHORT
from storage.exchange.deliveries import Deliveries
from storage.jobs import index
from storage.jobs.index import Summary
from storage.jobs.job import ONCE_ISSUED, STATES
from tui.screens.home.scanning import Scan, as_searched
from tui.toolkit.search import by_initials, words_of

View = Literal["all", "visits", "signed", "checked", "returned", "not sent"]
VIEWS: dict[View, Text] = {
    "all": Text("全部", "All"),
    "visits": Text("委托单", "Visits"),
    "signed": Text("待核验", "To check"),
    "checked": Text("待批准", "To approve"),
    "returned": Text("已退回", "Returned"),
    "not sent": Text("未发送", "Not sent"),
}
_STATES = STATES | {"damaged": Text("!已损坏", "!damaged"), "newer": Text("!新格式", "!newer")}
_RETURNED, _REPLACED = Text("已退回", "returned"), Text("已被替代", "replaced")
_SEARCHED = ("id", "certificate", "procedure")
_FINGERPRINT = re.compile(r"[0-9a-f]{8,64}")


class JobViews:
    """Of one state of the index. Nothing is worked out before it is needed."""

    def __init__(self, rows: Mapping[str, Summary], earlier: "JobViews | None" = None) -> None:
        """What `earlier` has prepared for the search is kept, for the rows that are unchanged."""
        self.rows = rows
        self._listed = list(rows.values())
        self._named: dict[str, set[str]] = {}
        self._hits: dict[str, list[bool]] = {}
        if earlier and "_texts" in vars(earlier):
            changed = [row for row in self._listed if row is not earlier.rows.get(row.id)]
            texts = dict(zip(earlier.rows, earlier._texts, strict=True))
            texts.update(zip((row.id for row in changed), _searched(changed), strict=True))
            self._texts = [texts[job_id] for job_id in rows]
        self.unsent: list[Summary] | None = None
        """None at a station that exchanges with no other."""

    def note_deliveries(self, deliveries: Deliveries | None) -> None:
        status = deliveries.status if deliveries else None
        self.unsent = status and [row for row in self.rows.values() if status(row) == "not sent"]

    @property
    def counts(self) -> dict[View, int]:
        return self._counts | ({} if self.unsent is None else {"not sent": len(self.unsent)})

    @cached_property
    def _counts(self) -> dict[View, int]:
        rows = self.rows.values()
        states = Counter(map(attrgetter("state"), rows))
        return {
            "all": len(rows),
            "visits": len({(row.order or row.date, row.customer) for row in rows if row.customer}),
            "signed": states["signed"],
            "checked": states["checked"],
            "returned": sum(map(attrgetter("returned"), rows)),
        }

    def found(self, view: View, query: str) -> list[Summary]:
        """Work that is waiting comes oldest first, and everything else newest first."""
        scan = Scan.of(query)
        rows = list(self.rows.values()) if scan else self._matching(words_of(query))
        if view in ("signed", "checked"):
            rows = [row for row in reversed(rows) if row.state == view]
        elif view == "returned":
            rows = [row for row in rows if row.returned]
        elif view == "not sent":
            unsent = {row.id for row in self.unsent or ()}
            rows = [row for row in rows if row.id in unsent]
        if scan:
            start = scan.fingerprint[:SHORT]
            named = [row for row in rows if start and row.fingerprint.startswith(start)]
            return named or self.numbered(scan.number)
        return rows

    def _matching(self, words: list[str]) -> list[Summary]:
        """By whole columns: a loop over ten years of rows would be felt at each key."""
        self._hits = {word: self._hits.get(word) or self._find(word) for word in words}
        wanted: Iterable[bool] = repeat(True)
        for hits in self._hits.values():
            wanted = map(and_, wanted, hits)
        return list(compress(self._listed, wanted))

    def _find(self, word: str) -> list[bool]:
        """For each row, whether it has the word."""
        if _FINGERPRINT.fullmatch(word):
            named = [row.fingerprint.startswith(word[:SHORT]) for row in self._listed]
            if any(named):
                return named
        hits: Iterable[bool] = map(contains, self._texts, repeat(word))
        if names := self._by_initials(word):
            for column in self._name_columns:
                hits = map(or_, hits, map(names.__contains__, column))
        return list(hits)

    def _by_initials(self, word: str) -> set[str]:
        """Only the names that fit a word's beginning can fit the word."""
        if word not in self._named:
            begun = self._named.get(word[:-1]) if word[:-1].isalpha() and word.isascii() else None
            self._named[word] = by_initials(word, self._names if begun is None else begun)
        return self._named[word]

    def numbered(self, certificate: str) -> list[Summary]:
        wanted = as_searched(certificate)
        near = compress(self._listed, map(contains, self._texts, repeat(wanted)))
        return [row for row in near if as_searched(row.certificate) == wanted]

    def prepare_search(self) -> None:
        """For a worker, so that no key need wait for the dictionary of readings or the counts."""
        self.found("returned", "a")
        _ = self.counts, self._replaced

    def state(self, row: Summary) -> Text:
        if row.state == "issued" and row.id in self._replaced:
            return _REPLACED
        return _RETURNED if row.returned else _STATES[row.state]

    @cached_property
    def _replaced(self) -> set[str]:
        return {r.replaces for r in self.rows.values() if r.replaces and r.state in ONCE_ISSUED}

    @cached_property
    def _name_columns(self) -> tuple[list[str], list[str]]:
        return [row.customer for row in self._listed], [row.instrument for row in self._listed]

    @cached_property
    def _names(self) -> set[str]:
        return set().union(*self._name_columns)

    @cached_property
    def _texts(self) -> list[str]:
        return _searched(self._listed)


def _searched(rows: Sequence[Summary]) -> list[str]:
    """For each row, the text in which a search looks."""
    readers = [*index.columns(Listed.SEARCH).values()]
    readers[:0] = map(attrgetter, _SEARCHED)
    states = {state: f"{name.zh}\n{name.en}" for state, name in _STATES.items()}
    columns = [*(map(read, rows) for read in readers), (states[row.state] for row in rows)]
    return [narrow("\n".join(facts)).casefold() for facts in zip(*columns, strict=True)]
