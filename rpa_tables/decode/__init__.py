"""From the bytes of a file to sheets of cells, and from a cell to its number."""
