"""Users' tables, weather files and flowsheet files."""
