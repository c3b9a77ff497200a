"""The command line and the workbench. Nothing here is for import by other programs."""

__all__: list[str] = []
