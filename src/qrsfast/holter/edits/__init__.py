"""A person's corrections of a stored result. `storage` keeps them apart from it, in a journal.

`actions` say what each kind of edit does to a `draft`, and `correction` replays a journal into a result.
A `session` joins a result and its journal, and `editor` is its public face. Only `opening` and `editor` load
with the package, since most results have no edits.
"""

__all__: list[str] = []
