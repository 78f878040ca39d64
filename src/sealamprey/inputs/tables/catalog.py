"""All input tables, gathered from the modules that declare them."""

from sealamprey.inputs.tables import adults, larvae, recruitment, telemetry, wounding

#: A study's tables are read and reported in this order.
TABLES = {
    table.name: table
    for subject in (adults, recruitment, larvae, telemetry, wounding)
    for table in subject.TABLES
}
