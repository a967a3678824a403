"""One item a row: from a table's headings and cells, through `solve`, to a table of answers.

The table is read twice, so that memory does not grow with it. The first pass (`survey`) finds
whatever is wrong with the file as a whole, before anything is written. The second solves.
"""
