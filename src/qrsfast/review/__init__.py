"""The server of `qrsfast review`.

`server` listens, `guards` decide who is answered, and `routes` answer the files of page/ and its requests.
A `library` holds the results under review, each as a `case` with its `recording`. `state`, `worklist`,
`traces`, `groups`, `members` and `scatter` make what the page shows, and `commands` does what it asks.
"""

__all__: list[str] = []
