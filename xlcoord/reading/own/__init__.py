"""Engineers' own tables, turned into the template's so that one reader checks both.

A sheet passes through these in order:

1. `recognition` or `named` decides which table it is, trying it both ways up (`turning`). `curves` reads curves.
2. `columns` gives each heading a meaning, by the user's `mapping` or the `vocabulary`; `meanings` settles the rest.
3. `conversion` leaves out the rows that are not in service (`states`) and makes a `draft` for each element. Its cells
   are worked into the template's columns by `stages`, `cells` and `settings`, with `models`, `currents` and `delays`.
4. `questions` marks what could be read in two ways, so that the reader refuses it at its cell.
"""
