"""The `xladdin` command."""
