"""Documents, bundles and logger files."""

import csv
import hashlib
import json
import os
import statistics
import subprocess
import sys
import time
import zipfile
from datetime import datetime, timedelta
from unittest.mock import patch

import xlsxwriter
from fpdf import FPDF
from pylopdf_fonts_zh_cn import sans_path
from python_calamine import load_workbook

from storage.exchange import keys, sending
from storage.lab import people
from storage.reports import export
from tests.benchmark import interactive
from tests.benchmark.labs import fill
from tests.support import cases
from tests.support.terminal import FIELDCAL


def seconds(work, repeats=5):
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def command(*arguments):
    """Seconds and peak MB of one run. A small launcher keeps our own memory out of the peak."""
    launcher = (
        "import resource, subprocess, sys; quiet = subprocess.DEVNULL; "
        "subprocess.run(sys.argv[1:], stdout=quiet, stderr=quiet, check=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    began = time.perf_counter()
    peak = subprocess.check_output([sys.executable, "-c", launcher, FIELDCAL, *arguments])
    return time.perf_counter() - began, int(peak) * 1024 / 1e6


def bare_table():
    pdf = FPDF()
    pdf.add_font("face", fname=sans_path())
    pdf.set_font("face", size=10)
    pdf.add_page()
    with pdf.table(first_row_as_headings=False) as table:
        for n in range(100):
            table.row(["温度测量值", str(n), "20.04", "19.98", "示值误差"])
    assert pdf.page == 3
    pdf.output()


def documents(labs):
    workspace = labs.empty("documents")
    jobs = [cases.add(workspace, name).job for name in cases.NAMES]
    bare = seconds(bare_table)
    slowest = max(seconds(lambda job=job: export.render(workspace, job)) for job in jobs[::2])
    yield (
        "Record and certificate, slowest procedure",
        f"{slowest:.2f} s ({slowest / bare:.2f}×)",
        f"bare three-page table {bare:.2f} s",
        "≤ 1.5×",
    )

    workspace.index.current()
    with interactive.app(workspace) as terminal:
        interactive.until(terminal, "Search")
        interactive.until(terminal, "Making", "\x05")
        times, typed = [], ""
        while len(list(workspace.home.glob("exports/*/*.pdf"))) < 2 and len(typed) < 50:
            typed += "x"
            times.append(interactive.until(terminal, typed + "_", "x"))
            interactive.rest(terminal)
    yield (
        "Key to paint during that export, median and slowest",
        f"{statistics.median(times):.0f} ms, {max(times):.0f} ms",
        "",
        "stays live",
    )

    batch = jobs * 3
    serial = seconds(lambda: [export.render(workspace, job) for job in batch], 1)
    pooled = seconds(lambda: list(export.pdfs_of(workspace, batch)), 1)
    yield (
        f"A batch of {len(batch)} jobs on {os.cpu_count()} cores",
        f"{pooled:.1f} s",
        f"one by one {serial:.1f} s",
        "every core",
    )


def receive(labs):
    laptop = fill(labs.empty("laptop", "B1"), 1000, typed=True)
    # One real pair of PDFs stands for all: a receiver only hashes them.
    pair = export.render(laptop, laptop.read("B1-2025-00000"))
    with patch.object(export, "pdfs_of", lambda _, jobs: (pair for _ in jobs)):
        sending.send(laptop, stick := laptop.home / "stick")
    measured = []
    for lab in (labs.empty("receiver"), fill(labs.empty("large receiver"), 10_000)):
        keys.trust(lab, keys.own(laptop), people.find(lab, "approver"))
        measured.append(command("--home", lab.home, "sync", "receive", stick))
        assert len(list(lab.jobs.glob("B1-*"))) == 1000
    (empty, _), (full, memory) = measured
    bare = seconds(lambda: bare_receive(stick, labs.empty("unzipped").home), 1)
    yield (
        "Receive 1,000 typed jobs into 10,000",
        f"{full:.1f} s ({full / bare:.1f}×), {memory:.0f} MB; into an empty lab {empty:.1f} s",
        f"unzipping, hashing and syncing {bare:.1f} s",
        "≤ 4× or ≤ 12 s; ≤ 300 MB",
    )


def bare_receive(stick, folder):
    for path in stick.iterdir():
        with zipfile.ZipFile(path) as packed:
            for name in packed.namelist():
                hashlib.sha256(data := packed.read(name))
                with (folder / name.replace("/", "-")).open("wb", buffering=0) as file:
                    file.write(data)
                    os.fsync(file.fileno())


def check(labs):
    workspace = labs.holding(10_000)
    ours, memory = command("--home", workspace.home, "check")
    paths = list(workspace.jobs.rglob("*.json"))
    bare = seconds(lambda: [len(json.loads(path.read_bytes())) for path in paths], 1)
    yield (
        f"`check` of 10,000 jobs on {os.cpu_count()} cores, recomputing each",
        f"{ours:.1f} s, {memory:.0f} MB",
        f"parsing the files and their spares {bare:.1f} s",
        "each file once, on every core",
    )


def log(labs):
    path, start = labs.folder / "day.csv", datetime(2026, 3, 12)
    with path.open("w", encoding="gbk", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["时间", *(f"CH{n}(℃)" for n in range(1, 25))])
        for n in range(86_400):
            values = (f"{19.5 + (n * 7 + m * 13) % 100 / 100:.2f}" for m in range(24))
            writer.writerow([f"{start + timedelta(seconds=n):%Y/%m/%d %H:%M:%S}", *values])
    bare = seconds(lambda: list(csv.reader(path.read_text(encoding="gbk").splitlines())), 3)
    ours = statistics.median(command("log", "read", path, "--json")[0] for _ in range(3))
    yield (
        "`log read --json`, CSV of 24 h × 24 channels at 1 s",
        f"{ours:.1f} s ({ours / bare:.1f}×)",
        f"`csv.reader` alone {bare:.1f} s",
        "≤ 3×",
    )

    with xlsxwriter.Workbook(book := path.with_suffix(".xlsx")) as workbook:
        sheet, moment = (
            workbook.add_worksheet(),
            workbook.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
        )
        heading, *rows = csv.reader(path.read_text(encoding="gbk").splitlines())
        sheet.write_row(0, 0, heading)
        for n, row in enumerate(rows, 1):
            sheet.write_datetime(n, 0, start + timedelta(seconds=n), moment)
            sheet.write_row(n, 1, map(float, row[1:]))
    bare = seconds(lambda: load_workbook(book).get_sheet_by_index(0).to_python(), 3)
    ours = statistics.median(command("log", "read", book, "--json")[0] for _ in range(3))
    yield (
        "The same as xlsx",
        f"{ours:.1f} s ({ours / bare:.1f}×)",
        f"python-calamine alone {bare:.1f} s",
        "≤ 2×",
    )
