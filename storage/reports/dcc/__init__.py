"""PTB's Digital Calibration Certificate, version 3.2.1."""

from xml.etree import ElementTree

from storage.reports.content.certificate import Certificate
from storage.reports.dcc.administration import administrative_data
from storage.reports.dcc.elements import node
from storage.reports.dcc.measurements import measurement_results

_ROOT = {"xmlns:dcc": "https://ptb.de/dcc", "xmlns:si": "https://ptb.de/si"}


def dcc_xml(certificate: Certificate) -> bytes:
    root = node(
        "digitalCalibrationCertificate",
        administrative_data(certificate),
        measurement_results(certificate),
        **_ROOT,
        schemaVersion="3.2.1",
    )
    ElementTree.indent(root)
    data: bytes = ElementTree.tostring(root, "UTF-8", xml_declaration=True)
    return data + b"\n"
