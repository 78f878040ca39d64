"""The model of one season at one trap, after Bonner and Schwarz (2011).

`records` lays the weeks out, `priors` and `likelihood` are the model, `doubts` tries failed
releases and upset weeks, `borrowing` brings in the other years, `totals` turns a fit into fish,
and `model` runs them all.
"""
