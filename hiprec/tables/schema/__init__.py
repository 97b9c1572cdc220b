"""What a table can hold: its cells, its columns, and the function that computes its rows."""
