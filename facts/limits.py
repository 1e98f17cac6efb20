"""Limits far above real use, so that a damaged file is refused instead of filling the memory."""

FILE_BYTES = 16 * 2**30
WHOLE_FILE_BYTES = 512 * 2**20  # JSON, AMPL data and workbooks are parsed in one piece
UNPACKED_BYTES = 2**30
SHEET_CELLS = 50_000_000
SPARSE_CELLS, SPAN_FOR_A_CELL = 5_000_000, 20  # a sheet may span so many, and 20 more for each that is filled
SHEET_CHARACTERS = 250_000_000
SHEET_NAME = 31  # Excel's own
LINE_CHARACTERS = 16 * 2**20
CELL_CHARACTERS = 1_000_000
COLUMNS = 1_000
NESTING = 100
EXPANDED_FACTS = 1_000_000
QUERY_SECONDS = 30.0
QUERY_ROWS = 20_000_000
PROBLEMS_OF_A_KIND = 200
LOCK_SECONDS = 30.0
