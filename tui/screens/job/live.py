"""The live value of the cell under the cursor, and the key that captures it."""

from contextlib import suppress
from functools import partial

from devices.monitor import Sample
from procedures.common.errors import FieldcalError, Refused
from procedures.common.fields import Changes
from procedures.common.text import Text, Words
from procedures.evaluation import slips, steadiness
from procedures.model.cells import Cell
from storage.jobs.acts import Source
from storage.lab import bindings
from tui.capture.instruments import BoundInstrument
from tui.screens.job.entry import JobEditor, enter
from tui.screens.shared.instrument_checks import asks_consent, once_compared
from tui.toolkit.dialogs import confirm
from tui.toolkit.theme import Tone
from tui.toolkit.trend import trend

_TREND = 12


class Live:
    def __init__(self, editor: JobEditor) -> None:
        self._editor, self._desk, self._file = editor, editor.desk, editor.file
        self._used: tuple[Sample, str] | None = None
        self._seen: tuple[Sample, str, list[float]] | None = None

    @property
    def instrument(self) -> BoundInstrument | None:
        return self.instrument_for(self._editor.cell)

    def instrument_for(self, cell: Cell) -> BoundInstrument | None:
        if self._file.job.state != "draft" or bindings.key_of(cell) is None:
            return None
        with suppress(FieldcalError):
            return self._desk.bench.instruments.for_cell(cell)
        return None

    def tick(self) -> bool:
        """Watch every instrument of the step, so that its value is there when its cell comes."""
        cells, watched = list(self._editor.cells()), False
        index = cells.index(self._editor.cell)
        for cell in {bindings.key_of(c): c for c in reversed(cells[index:])}.values():
            if instrument := self.instrument_for(cell):
                instrument.watch(cell)
                watched = True
        return watched

    def _history(self, instrument: BoundInstrument, cell: Cell, latest: Sample) -> list[float]:
        """Converted once for each sample, and not for each key."""
        if self._seen is None or self._seen[:2] != (latest, cell.path):
            values = []
            for sample in instrument.monitor.samples[-_TREND:]:
                with suppress(FieldcalError):
                    values.append(float(instrument.value(cell, sample)))
            self._seen = (latest, cell.path, values)
        return self._seen[2]

    def line(self) -> tuple[Words, Tone] | None:
        if (instrument := self.instrument) is None:
            return None
        cell = self._editor.cell
        try:
            sample = instrument.current()
            if cell.channel and cell.channel not in instrument.wiring:
                count = len(instrument.channels())
                return Text("{name}：{n} 个通道", "{name}: {n} channels").format(
                    name=instrument.name, n=count
                ), "good"
            value = instrument.value(cell, sample)
        except FieldcalError as error:
            return "! " + error.text, "warning"
        history = self._history(instrument, cell, sample) or [float(value)]
        steady = steadiness.is_steady(cell, history)
        state = Text("稳定", "steady") if steady else Text("未稳定", "not steady")
        bars = trend(history, steadiness.band(cell))
        shown = f"{cell.channel} {value} {cell.unit}  {bars:<{_TREND}}  ".lstrip()
        return shown + state + f"  {instrument.name}", "good" if steady else "strong"

    def capture(self) -> None:
        if (instrument := self.instrument) is None:
            return
        cell = self._editor.cell
        self._desk.bench.require_free(instrument.key)
        if asks_consent(self._desk, instrument):
            return
        sample = instrument.fresh()
        value, conditions = instrument.value(cell, sample), instrument.conditions(cell, sample)
        if self._used == (sample, cell.channel + cell.unit):
            raise Refused(
                Text("仪器还没有给出新的读数，请稍候。", "No new reading yet. Wait a moment.")
            )
        changes: Changes = {cell.path: value, **conditions}
        steady = steadiness.is_steady(cell, self._history(instrument, cell, sample))
        source: Source = {**instrument.source(sample), "steady": steady}

        def record(*confirmed: str) -> None:
            self._used = (sample, cell.channel + cell.unit)
            self._editor.reset()
            along = self._editor.along_with(changes)
            enter(
                self._desk,
                self._file,
                {**changes, **along},
                source,
                self._editor.advance,
                confirmed,
            )

        def checked() -> None:
            if doubt := slips.doubt(cell, value, self._editor.cells()):
                self._desk.host.bell()
                confirm(
                    self._desk,
                    doubt,
                    Text("读数无误，记录", "It is right; record it"),
                    partial(record, cell.path),
                )
            else:
                record()

        once_compared(self._desk, self._file, instrument, sample, checked)
