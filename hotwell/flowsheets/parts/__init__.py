"""Parts that any plant can use."""
