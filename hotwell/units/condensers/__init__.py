"""Every kind of condenser."""
