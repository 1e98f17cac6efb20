"""A result as one self-contained page, and as pictures."""

from .drawing.picture import Picture
from .illustration import View, pictures, write_picture
from .outputs import check_outputs
from .page import write_report

__all__ = ["Picture", "View", "check_outputs", "pictures", "write_picture", "write_report"]
