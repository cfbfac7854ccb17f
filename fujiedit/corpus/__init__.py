"""Work on whole folders: batch runs, review, comparison, tables and figures."""
