"""qrsfast review"""

from pathlib import Path

from ..io.extras import require
from .messages import tell
from .parser import Parser


def declare(parser: Parser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="One result, or the output of a batch.")
    parser.add_argument("--port", type=int, default=0, metavar="N", help="A free one if not given.")
    parser.add_argument("--no-browser", action="store_true", help="Only print the address.")


def run(*, folder: Path, port: int, no_browser: bool) -> None:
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
