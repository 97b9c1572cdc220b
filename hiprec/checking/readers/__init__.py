"""From bytes to cells. Each line or array of a file ends up in a sheet, or is skipped with a note."""
