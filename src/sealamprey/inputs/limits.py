"""Limits on what is read, far above real use. Past one, the input is refused at once."""

FILE_BYTES = 250_000_000
ROWS = 2_000_000
COLUMNS = 1_000
LINE_CHARACTERS = 100_000
CODE_CHARACTERS = 200
LARGEST_NUMBER = 1e12

#: Detections are streamed, and have no limit of rows.
DETECTION_BYTES = 20_000_000_000
#: Past FILE_BYTES, an archive may unpack to so many times its size.
PACKING = 200

#: openpyxl needs about ten times this in memory.
UNPACKED_BYTES = 150_000_000
WORKBOOK_CELLS = 10_000_000
WORKBOOK_MEMORY = 2 * 2**30

SHAPE_BYTES = 100_000_000
VERTICES = 2_000_000

CONFIG_BYTES = 1_000_000
CONFIG_DEPTH = 20
CONFIG_VALUES = 100_000
STUDIES = 500
SCENARIOS = 50
CORRECTIONS = 1_000
NOTES_BYTES = 100_000
FILES_IN_FOLDER = 1_000

#: The header must be among this many rows that are not empty.
ROWS_TO_HEADER = 100

#: The environment variable by which a run says how many cores the reading may take.
CORES = "SEALAMPREY_CORES"

DESCRIBED = {
    "Bytes in a file, unpacked": FILE_BYTES,
    "Rows in it": ROWS,
    "Bytes in a file of detections, unpacked, with any number of rows": DETECTION_BYTES,
    f"Times its own size that a zip or gzip may unpack to, past {FILE_BYTES:,} bytes": PACKING,
    "Columns in a table": COLUMNS,
    "Characters in a line of text": LINE_CHARACTERS,
    "Characters in a name or code": CODE_CHARACTERS,
    "The size of a number": LARGEST_NUMBER,
    "Bytes in a workbook, unpacked": UNPACKED_BYTES,
    "Cells in a sheet": WORKBOOK_CELLS,
    "Bytes in a file of shapes, unpacked": SHAPE_BYTES,
    "Vertices in it": VERTICES,
    "Bytes in `config.yaml`": CONFIG_BYTES,
    "Levels of nesting in it": CONFIG_DEPTH,
    "Values in it, with its aliases written out": CONFIG_VALUES,
    "Studies": STUDIES,
    "Scenarios of a study": SCENARIOS,
    "Corrections in a study": CORRECTIONS,
    "Bytes in a file of notes": NOTES_BYTES,
    "Files in a zip, or in the folder of `init --from`": FILES_IN_FOLDER,
}
