"""The `hotwell` command."""
