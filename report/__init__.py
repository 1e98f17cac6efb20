"""A result as one self-contained page, and as pictures."""

from .drawing.lettering import text_width, wrap
from .drawing.palette import Colour, Swatch, swatches
from .drawing.parts import Scale, block, gutter, heading, legend, value_grid
from .drawing.picture import Picture
from .illustration import View, pictures, write_picture
from .outputs import check_outputs
from .page import write_report
from .wording import called, counted, in_order, joined, number, share_of

__all__ = [
    "Colour",
    "Picture",
    "Scale",
    "Swatch",
    "View",
    "block",
    "called",
    "check_outputs",
    "counted",
    "gutter",
    "heading",
    "in_order",
    "joined",
    "legend",
    "number",
    "pictures",
    "share_of",
    "swatches",
    "text_width",
    "value_grid",
    "wrap",
    "write_picture",
    "write_report",
]
