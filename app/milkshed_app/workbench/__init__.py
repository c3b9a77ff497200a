"""The workbench: `work` holds its state and does its computing, `views` show it, made of `parts`."""
