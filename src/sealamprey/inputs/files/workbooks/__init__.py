"""Excel and OpenDocument workbooks.

Calamine reads the values. It gives an error, or a formula without a result, as an empty cell, and
does not say what is hidden. One module for each format finds those in the file itself.
"""
