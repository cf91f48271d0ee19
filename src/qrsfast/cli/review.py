"""qrsfast review"""

from pathlib import Path
from typing import Annotated

from ..io.extras import require
from .messages import tell
from .parameters import Argument, Option


def review(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="One result, or the output of a batch.")],
    port: Annotated[int, Option(metavar="N", show_default=False, help="A free one if not given.")] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Review and correct Holter results in the browser."""
    import threading
    import webbrowser

    for library in ("flask", "waitress"):
        require(library, "review", "the review page")
    from ..review.server import serve

    def announce(address: str) -> None:
        print(address, flush=True)
        tell("Open this address in a browser. Each edit is saved as it is made; Ctrl-C stops the server.")
        if not no_browser:  # some browsers return only when they are closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    serve(folder, port, announce)
