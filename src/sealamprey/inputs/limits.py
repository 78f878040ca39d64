"""Limits on what is read, far above real use. Past one, the input is refused at once."""

FILE_BYTES = 250_000_000
ROWS = 2_000_000
COLUMNS = 1_000
LINE_CHARACTERS = 100_000
CODE_CHARACTERS = 200
LARGEST_NUMBER = 1e12

UNPACKED_BYTES = 500_000_000
WORKBOOK_CELLS = 10_000_000
WORKBOOK_MEMORY = 2 * 2**30

SHAPE_BYTES = 100_000_000
VERTICES = 2_000_000

CONFIG_BYTES = 1_000_000
CONFIG_DEPTH = 20
CONFIG_VALUES = 100_000
STUDIES = 500
CORRECTIONS = 1_000
NOTES_BYTES = 100_000
FILES_IN_FOLDER = 1_000

#: The header must be among this many rows that are not empty.
ROWS_TO_HEADER = 100

#: The environment variable by which a run says how many cores the reading may take.
CORES = "SEALAMPREY_CORES"

DESCRIBED = {
    "Bytes in a file": FILE_BYTES,
    "Rows in a file or sheet": ROWS,
    "Columns in a table": COLUMNS,
    "Characters in a line of text": LINE_CHARACTERS,
    "Characters in a name or code": CODE_CHARACTERS,
    "The size of a number": LARGEST_NUMBER,
    "Bytes in a workbook, unpacked": UNPACKED_BYTES,
    "Cells in a workbook's sheets that are read": WORKBOOK_CELLS,
    "Bytes in a file of shapes, unpacked": SHAPE_BYTES,
    "Vertices in it": VERTICES,
    "Bytes in `config.yaml`": CONFIG_BYTES,
    "Levels of nesting in it": CONFIG_DEPTH,
    "Values in it, with its aliases written out": CONFIG_VALUES,
    "Studies": STUDIES,
    "Corrections in a study": CORRECTIONS,
    "Bytes in a file of notes": NOTES_BYTES,
    "Files in the folder of `init --from`": FILES_IN_FOLDER,
}
