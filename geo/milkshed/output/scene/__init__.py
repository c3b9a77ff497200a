"""What a map shows, as plain data: one definition for saved maps and the workbench."""
