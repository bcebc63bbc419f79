"""Units, streams, flowsheets and results, with quantities and errors."""
