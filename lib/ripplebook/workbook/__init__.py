"""What notebooks use (`Workbook`), and what runs them and reports on them (`runner`, `report`)."""

from .book import Workbook

__all__ = ["Workbook"]
