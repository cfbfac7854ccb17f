"""A folder in the window: the file list, review, batch runs, comparison, tables and figures."""
