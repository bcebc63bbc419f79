"""Equipment with a shaft."""
