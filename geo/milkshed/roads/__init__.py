"""Road files to a Network of arrays, and searches on it. It knows no Study."""
