"""The parts of a report that need no Qt: its methods, references, record and workbook."""
