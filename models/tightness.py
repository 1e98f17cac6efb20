"""The two parameters with which every generator makes hard instances."""

from ..facts import Setting


def tightness_parameters(tightness: str, planted: str) -> tuple[Setting, Setting]:
    """Each with what it means for the model."""
    return (
        Setting("tightness", float, default=0.0, min=0, max=1, doc=f"From 0, roomy, to 1: {tightness}"),
        Setting("planted", str, default="yes", choices=("yes", "no"), doc=planted),
    )
