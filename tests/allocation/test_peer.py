from importlib.util import find_spec

import pytest

from factmip.bench.peers import run_peer
from factmip.models import example


@pytest.mark.skipif(not find_spec("ortools"), reason="needs the extra cpsat")
def test_the_peer_proves_the_published_profit():
    peer = run_peer("allocation", example("allocation"), "q4")
    assert (peer["status"], peer["objective"]) == ("optimal", 244_520)
