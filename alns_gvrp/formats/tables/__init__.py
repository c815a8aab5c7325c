"""Customers, stations and vehicles from tables as people save them.

`sources` turns a file or a Python object into sheets of raw cells, `header` finds the row of
column names and says which field each is, `table` reads the cells of a column, and `sites`,
`stations` and `vehicles` build the entries of the instance file.
"""

from alns_gvrp.formats.tables.read import read_table
from alns_gvrp.formats.tables.sources import table_file

__all__ = ["read_table", "table_file"]
