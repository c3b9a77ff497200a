"""The workbench: `state` holds the open study and does the computing, and `views` show it in `widgets`."""
