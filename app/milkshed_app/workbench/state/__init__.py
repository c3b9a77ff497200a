"""The open study and all that is computed from it. Nothing here draws a page."""
