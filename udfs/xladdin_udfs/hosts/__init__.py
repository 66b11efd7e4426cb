"""The spreadsheet programs that call the formulas, each generated from the registry."""
