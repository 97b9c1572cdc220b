"""Tables in files, as docs/tables.md defines them."""
