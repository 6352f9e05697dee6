"""What notebooks use (`Workbook`), and what runs them and reports on them (`runner`, `report`)."""

from .book import Workbook
from .claims import interval

__all__ = ["Workbook", "interval"]
