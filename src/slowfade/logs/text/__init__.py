"""From delimited text, a workbook or a pandas object to a `Table`. Start with `table`.

`delimited` and `workbook` make one, with the help of `layout`, and `numbers` reads its columns.
"""
