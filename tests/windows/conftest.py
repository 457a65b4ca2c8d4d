"""These run on Windows alone, where `scripts/wine.py` has unzipped the kits."""

import os

collect_ignore_glob = [] if "FIELDCAL_KIT" in os.environ else ["test_*.py"]
