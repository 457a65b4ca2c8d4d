"""The PDFs that the approver's signature names by their hashes."""

import pytest

from storage.disk.errors import Damaged
from storage.reports import export
from tests.support import cases

SIEVE = "cement-sieve-routine"


@pytest.mark.parametrize("name", ["record", "certificate"])
def test_an_issued_document_that_no_longer_matches_its_hash_is_not_given_out(
    fieldcal, lab, quick_documents, name
):
    job = cases.signed(lab, cases.add(lab, SIEVE)).job
    lab.documents.path(job.documents[name]).write_bytes(b"%PDF another")
    with pytest.raises(Damaged, match=f"issued {name} .* altered"):
        export.pdfs(lab, job)
    status, _, error = fieldcal("check")
    assert (status, f"issued {name}" in error) == (1, True)
