"""How much is read. Within these, reading stays under 1 GB of memory."""

MB = 1024 * 1024

TEXT_BYTES = 200 * MB
WORKBOOK_BYTES = 50 * MB
UNPACKED_BYTES = 500 * MB
ARCHIVE_MEMBERS = 20_000
SHARED_TEXT_BYTES = 80 * MB  # a workbook's table of distinct texts, which is held in memory
LINE_CHARACTERS = MB
WORKSHEETS = 200
WORKSHEET_ROWS = 1_048_576
WORKSHEET_COLUMNS = 16_384
CELLS = 12_000_000  # in a worksheet, counting the blanks to the left of each row's last value
MERGED_RANGES = 200_000
HTML_TAGS = 3_000_000

# A table is held in memory whole. Logger files are streamed and are not bound by these.
TABLE_ROWS = 500_000
TABLE_VALUES = 6_000_000
PROBLEMS = 10_000
HEADER_SEARCH_ROWS = 60
