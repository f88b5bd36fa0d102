"""From delimited text, a workbook or a pandas object to a `Table`. Start with `table`.

`delimited` and `workbook` make one, with the help of `layout`, and `numbers` reads its columns.
`names` reads what they are called, and `strays` finds the few rows that must decide nothing.
"""
