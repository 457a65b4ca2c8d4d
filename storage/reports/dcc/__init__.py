"""PTB's Digital Calibration Certificate, version 3.2.1."""

from xml.etree import ElementTree

from storage.jobs.job import Job
from storage.reports.content.letterhead import Letterhead
from storage.reports.dcc.administration import administrative_data
from storage.reports.dcc.elements import node
from storage.reports.dcc.measurements import measurement_results

_ROOT = {"xmlns:dcc": "https://ptb.de/dcc", "xmlns:si": "https://ptb.de/si"}


def dcc_xml(job: Job, letterhead: Letterhead) -> bytes:
    root = node(
        "digitalCalibrationCertificate",
        administrative_data(job, letterhead.as_issued(job)),
        measurement_results(job),
        **_ROOT,
        schemaVersion="3.2.1",
    )
    ElementTree.indent(root)
    data: bytes = ElementTree.tostring(root, "UTF-8", xml_declaration=True)
    return data + b"\n"
