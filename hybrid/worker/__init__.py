"""The one way to run work in another process, where a limit, Ctrl-C or a crash can end it cleanly."""

from .channel import Channel
from .pickling import NotPortable
from .shared import SharedFloats
from .supervision import Worker, call, follow, interrupts, wait, warm_up

__all__ = [
    "Channel",
    "NotPortable",
    "SharedFloats",
    "Worker",
    "call",
    "follow",
    "interrupts",
    "wait",
    "warm_up",
]
