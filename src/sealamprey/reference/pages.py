"""Each reference page, by its file's name."""

from sealamprey.reference.results import results_page
from sealamprey.reference.settings import settings_page
from sealamprey.reference.tables import tables_page

PAGES = {"tables.md": tables_page, "settings.md": settings_page, "results.md": results_page}
