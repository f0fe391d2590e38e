"""The report, for the window."""

from app.operations.figures.report_pdf import write_report

__all__ = ["write_report"]
