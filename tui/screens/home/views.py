"""The views of the job list: by state and by visit, each with its count, and the search in them."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from functools import cached_property
from operator import attrgetter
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
        self._named: dict[str, set[str]] = {}
        if earlier and "_texts" in vars(earlier):
            changed = [row for row in rows.values() if row is not earlier.rows.get(row.id)]
            self._texts = earlier._texts | _searched(changed)
            self._names = earlier._names | _names_in(changed)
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
        rows = list(self.rows.values())
        if view in ("signed", "checked"):
            rows = [row for row in reversed(rows) if row.state == view]
        elif view == "returned":
            rows = [row for row in rows if row.returned]
        elif view == "not sent":
            rows = self.unsent or []
        if scan := Scan.of(query):
            start = scan.fingerprint[:SHORT]
            named = [row for row in rows if start and row.fingerprint.startswith(start)]
            return named or self.numbered(scan.number)
        for word in words_of(query):
            if _FINGERPRINT.fullmatch(word) and (
                named := [row for row in rows if row.fingerprint.startswith(word[:SHORT])]
            ):
                rows = named
                continue
            texts, names = self._texts, self._by_initials(word)
            rows = [
                row
                for row in rows
                if word in texts[row.id]
                or (names and (row.customer in names or row.instrument in names))
            ]
        return rows

    def _by_initials(self, word: str) -> set[str]:
        """Only the names that fit a word's beginning can fit the word."""
        if word not in self._named:
            begun = self._named.get(word[:-1]) if word[:-1].isalpha() and word.isascii() else None
            self._named[word] = by_initials(word, self._names if begun is None else begun)
        return self._named[word]

    def numbered(self, certificate: str) -> list[Summary]:
        wanted = as_searched(certificate)
        near = (row for row in self.rows.values() if wanted in self._texts[row.id])
        return [row for row in near if as_searched(row.certificate) == wanted]

    def prepare_search(self) -> None:
        """For a worker, so that the first key need not wait for the dictionary of readings."""
        self.found("returned", "a")

    def state(self, row: Summary) -> Text:
        if row.state == "issued" and row.id in self._replaced:
            return _REPLACED
        return _RETURNED if row.returned else _STATES[row.state]

    @cached_property
    def _replaced(self) -> set[str]:
        return {r.replaces for r in self.rows.values() if r.replaces and r.state in ONCE_ISSUED}

    @cached_property
    def _names(self) -> set[str]:
        return _names_in(self.rows.values())

    @cached_property
    def _texts(self) -> dict[str, str]:
        return _searched(self.rows.values())


def _names_in(rows: Collection[Summary]) -> set[str]:
    return {name for row in rows for name in (row.customer, row.instrument)}


def _searched(rows: Collection[Summary]) -> dict[str, str]:
    """By job, the text in which a search looks."""
    readers = [*index.columns(Listed.SEARCH).values()]
    readers[:0] = map(attrgetter, _SEARCHED)
    states = {state: f"{name.zh}\n{name.en}" for state, name in _STATES.items()}
    columns = [*(map(read, rows) for read in readers), (states[row.state] for row in rows)]
    return {facts[0]: narrow("\n".join(facts)).casefold() for facts in zip(*columns, strict=True)}
