"""What a person at the keyboard waits for, measured through a real pseudo-terminal."""

import os
import re
import select
import statistics
import sys
import time
from pathlib import Path

import psutil

from devices.simulators import simulate
from procedures.catalogue import read_sheet
from storage.jobs import series
from storage.lab import bindings
from storage.lab.bindings import Binding
from storage.maintenance import sample
from tests.support import cases, scripts, visits
from tests.support.terminal import FIELDCAL, Terminal
from tests.support.user import User
from tests.support.user import keys as keys_of

BARE = (sys.executable, Path(__file__).with_name("bare_app.py"))
READINGS = [f"{19.8 + n % 40 * 0.01:.2f}" for n in range(143)]
LABELS = [f"Round {n // 9 + 1} {'ABCDOEFGH'[n % 9]}:" for n in range(1, 144)]
# A fast typist's gap. Without one, each key would wait for the frame of the key before it.
GAP = 0.04


def app(workspace):
    return Terminal(FIELDCAL, "--home", workspace.home, "--lang", "en")


def until(terminal, wanted, keys=""):
    """Milliseconds from sending keys to `wanted` in the output. No emulator runs meanwhile."""
    output, began = b"", time.perf_counter()
    terminal.send(keys)
    while wanted.encode() not in output:
        if not select.select([terminal.fd], [], [], 60)[0] or time.perf_counter() > began + 60:
            raise TimeoutError(f"{wanted!r} did not appear")
        output += os.read(terminal.fd, 1 << 16)
    return (time.perf_counter() - began) * 1000


def rest(terminal, seconds=GAP):
    end = time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0:
        if select.select([terminal.fd], [], [], left)[0]:
            os.read(terminal.fd, 1 << 16)


def p95(times):
    return statistics.quantiles(times, n=20)[-1]


def job_list(labs, count=10_000, targets=("≤ 1.3×", "≤ 16 ms", "≤ 150 MB")):
    workspace = labs.holding(count)
    (ours, bare), (slowest, memory, least) = _start(workspace), _search(workspace)
    yield (
        f"Start to a drawn list of {count:,} jobs, median",
        f"{ours:.0f} ms ({ours / bare:.2f}×)",
        f"bare Textual app {bare:.0f} ms",
        targets[0],
    )
    yield f"Search among {count:,} jobs, slowest key", f"{slowest:.0f} ms", "", targets[1]
    yield (
        f"Peak memory with {count:,} jobs, after searching",
        f"{memory:.0f} MB",
        f"bare Textual app {least:.0f} MB",
        targets[2],
    )


def ten_years(labs):
    return job_list(labs, 100_000, ("≤ 2×", "≤ 50 ms", "≤ 200 MB"))


def _start(workspace):
    ours, bare = [], []
    workspace.index.current()
    for _ in range(15):
        for times, launch, wanted in (
            (ours, lambda: app(workspace), "SN0"),
            (bare, lambda: Terminal(*BARE), "ready"),
        ):
            began = time.perf_counter()
            with launch() as terminal:
                until(terminal, wanted)
                times.append((time.perf_counter() - began) * 1000)
    return statistics.median(ours), statistics.median(bare)


def _search(workspace):
    def peak(terminal):
        status = Path(f"/proc/{terminal.process.pid}/status").read_text(encoding="utf-8")
        return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024 / 1e6

    times = []
    with app(workspace) as terminal:
        until(terminal, "exist only here")  # The list has been checked against the files.
        rest(terminal, 1)
        for query in ("示例第42号", "sn0791", "2025-01", "signed sieve", "jcyxgs"):
            for n, character in enumerate(query, 1):
                times.append(until(terminal, query[:n] + "_", character))
                rest(terminal)
            terminal.send("\x15")
            rest(terminal, 0.2)
        memory = peak(terminal)
    with Terminal(*BARE) as terminal:
        until(terminal, "ready")
        return max(times), memory, peak(terminal)


def entry(labs):
    """Enter in one cell of a full grid, from the key to the drawn screen, in this process."""
    workspace, users, costs = labs.empty("entry"), {}, {150: [], 1500: []}
    for count in costs:
        file = cases.add(workspace, "curing-box-routine", without="readings.rounds[15]")
        users[count] = user = User(workspace).open(file, "readings.rounds[0][0]")
        while len(user.desk.screen.file.job.entries) < count:
            _correct(user)
    for _ in range(40):  # In turns, so that both meet the same machine.
        for count, user in users.items():
            costs[count].append(_correct(user))
    (few, quick), (many, slow) = (
        map(statistics.median, zip(*c, strict=True)) for c in costs.values()
    )
    yield (
        "Bytes written for one entry at 1,500 entries",
        f"{many:.0f} ({many / few:.2f}×)",
        f"at 150 entries {few:.0f}",
        "≤ 1.3×",
    )
    yield "Its time, median", f"{slow:.1f} ms ({slow / quick:.2f}×)", f"{quick:.1f} ms", "≤ 1.3×"


def _correct(user):
    """Returns the bytes written and the milliseconds."""
    count, process = len(user.desk.screen.file.job.entries), psutil.Process()
    user.desk.screen.jump("readings.rounds[0][0]")
    user.type(READINGS[3 + count % 2])
    written, began = process.io_counters().write_chars, time.perf_counter()
    user.type("\n")
    elapsed = (time.perf_counter() - began) * 1000
    assert len(user.desk.screen.file.job.entries) == count + 1, user.screen
    return process.io_counters().write_chars - written, elapsed


def open_grid(terminal):
    """Start at an empty curing-box grid, once the list has been checked against the files."""
    until(terminal, "Search")
    rest(terminal, 2)
    until(terminal, "Round 1 A:", "\n")


def type_grid(terminal, count=143, labels=LABELS):
    paints, enters = [], []
    for text, label in zip(READINGS[:count], labels, strict=False):
        for n, character in enumerate(text, 1):
            paints.append(until(terminal, text[:n] + ("_" if labels is LABELS else ""), character))
            rest(terminal)
        enters.append(until(terminal, label, "\n"))
        rest(terminal)
    return p95(paints), p95(enters)


def empty_box(workspace):
    file = cases.add(workspace, "curing-box-routine", without="readings.rounds")
    workspace.index.current()
    return file


def synced_append(folder):
    times = []
    with (folder / "appended").open("wb", buffering=0) as file:
        for _ in range(143):
            began = time.perf_counter()
            file.write(bytes(350))
            os.fsync(file.fileno())
            times.append((time.perf_counter() - began) * 1000)
            time.sleep(GAP)
    return p95(times)


def typing(labs):
    measured = {}
    for name, workspace in (("small", labs.holding(10)), ("large", labs.holding(10_000))):
        empty_box(workspace)
        with app(workspace) as terminal:
            open_grid(terminal)
            measured[name] = type_grid(terminal)
    with simulate("keysight-34970a") as scanner:
        workspace = labs.empty("capturing")
        bindings.bind(
            workspace, "scanner/SC-01", Binding("keysight-34970a", {"name": scanner.port})
        )
        bindings.rewire(
            workspace, "scanner/SC-01", {p: str(n) for n, p in enumerate("ABCDOEFGH", 101)}
        )
        # A round every 3 s, so that rounds are saved while the other job is typed.
        box = cases.add(
            workspace,
            "curing-box-worked",
            "readings.rounds",
            **{"readings.interval_minutes": "0.05"},
        )
        series.start(box, series.Series("rounds", 0, workspace.clock()))
        workspace.countdowns.merge({"jobs": [box.job.id]})
        empty_box(workspace)
        with app(workspace) as terminal:
            open_grid(terminal)
            capturing, _ = type_grid(terminal, 100)
        assert len(workspace.read(box.job.id).evaluation.timetables[0].taken()) > 5
    with Terminal(*BARE) as terminal:
        until(terminal, "ready")
        bare, _ = type_grid(terminal, 100, ["ready"] * 100)
    (_, few), (paint, many) = measured["small"], measured["large"]
    yield (
        "Key to paint in the 16 × 9 grid, 95th percentile",
        f"{paint:.1f} ms ({paint / bare:.2f}×)",
        f"bare Textual app {bare:.1f} ms",
        "≤ 1.3×",
    )
    yield "The same while a series is captured", f"{capturing:.1f} ms", "", "≤ 16 ms"
    append = synced_append(labs.folder)
    yield (
        "Enter to on disk and painted, 10,000 jobs, 95th percentile",
        f"{many:.1f} ms; with 10 jobs {few:.1f} ms",
        f"that key {bare:.1f} ms, a synced append {append:.1f} ms",
        f"≤ 2 keys and an append, {2 * bare + append:.1f} ms",
    )


def idle(labs):
    def share(terminal):
        process = psutil.Process(terminal.process.pid)
        process.cpu_percent()
        rest(terminal, 20)
        return process.cpu_percent()

    empty_box(workspace := labs.holding(10_000))
    with app(workspace) as terminal:
        open_grid(terminal)
        until(terminal, "Settling", "*")
        ours = share(terminal)
        terminal.send("/")
        rest(terminal, 1)
    with Terminal(*BARE) as terminal:
        until(terminal, "ready")
        bare = share(terminal)
    yield (
        "Idle CPU with a countdown showing, over 20 s",
        f"{ours:.1f} %",
        f"bare Textual app {bare:.1f} %",
        "≤ 2 %",
    )


def keys(labs):
    """A new instrument at a known customer, with the standards from the register."""
    workspace = labs.empty("keys")
    for number, name in enumerate(cases.PROCEDURES, 1):
        procedure, values = read_sheet(cases.path(f"{name}-worked").read_bytes())
        plan = procedure.plan(values | {"instrument.flow_reference": "25"})
        typed = [cell for cell in plan.identity.cells if cell.path.startswith("instrument.")]
        script = (
            f"+{number}\n \n"
            + "".join(map(scripts.line, typed))
            + "\n"
            + "\n\n" * len(plan.standards)
        )
        script += "".join(map(scripts.line, plan.environment.cells)) + scripts.readings(plan)
        # Typed this fast, timed rounds are a departure, and its reason costs keys too.
        hurried = any(step.timing and step.timing.interval for step in plan.steps)
        script += "<pagedown>" + "<end><up>\n4\n" * hurried + f"+{sample.PIN}\n"
        user = User(workspace).type(script)
        assert user.job.state == "signed", user.screen
        steps = [step for step in plan.all_steps if not step.aside]
        cells = [*typed, *(c for step in steps[1:] for c in step.cells)]
        texts = [cell.text for cell in cells if cell.text not in (None, cell.offer)]
        pressed, characters = len(keys_of(script)), sum(len(text) + 1 for text in texts)
        every = sum(len(c.text) + 1 for s in steps if not s.checks for c in s.cells if c.text)
        yield (
            f"Keys from home to signature, {name}",
            f"{pressed} ({pressed / every:.2f}×)",
            f"{every} characters and Enters; {characters} without what is picked or offered",
            "≤ 1.15×",
        )
    yield from _keys_of_a_visit(labs.empty("visit"))


def _keys_of_a_visit(workspace):
    script, values = visits.a_further_sieve("2102")
    today = workspace.clock().date().isoformat()
    user = User(workspace).open(visits.add(workspace, date=today)).type(script)
    assert not user.job.evaluation.gaps(), user.screen
    yield (
        "Keys for a further sieve of the same model",
        f"{len(keys_of(script))} (+{len(keys_of(script)) - values})",
        f"its serial and typed readings, {values} with their Enters",
        "≤ +15",
    )
    for n in range(10):
        cases.signed(workspace, visits.add(workspace, serial=f"30{n}"), "calibrator")
    User(workspace).watch(script := visits.checking(10))
    assert sum(row.state == "checked" for row in workspace.index.current()) == 10
    yield "Keys from home to ten checked jobs, one PIN", str(len(keys_of(script))), "", "≤ 35"
