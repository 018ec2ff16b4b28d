import gc

import pytest

from bajante.errors import InputError
from bajante.pipeline import audit_files


def test_the_callers_garbage_collector_runs_again_after_a_refusal(tmp_path):
    gc.enable()
    with pytest.raises(InputError):
        audit_files([tmp_path / "missing.ifc"])
    assert gc.isenabled()
