import pytest

from support.reports import SHIPPING, SHIPPING_FACTS


@pytest.fixture
def shipping(tmp_path):
    """The paths of a user's model and of its facts."""
    (tmp_path / "shipping.py").write_text(SHIPPING)
    (tmp_path / "shipping.lp").write_text(SHIPPING_FACTS)
    return tmp_path / "shipping.py", tmp_path / "shipping.lp"
