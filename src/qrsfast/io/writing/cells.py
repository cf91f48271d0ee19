"""People's text in a cell of a CSV file."""

__all__: list[str] = []

# A spreadsheet takes a cell that starts with one of these signs for a formula, and an apostrophe for a guard.
_GUARDED = ("=", "+", "-", "@", "\t", "\r", "'")


def text_cell(text: str) -> str:
    """Quoted where CSV needs it, and never a formula."""
    text = "'" + text if text.startswith(_GUARDED) else text
    return '"' + text.replace('"', '""') + '"' if any(sign in text for sign in ',"\r\n') else text


def text_in(cell: str) -> str:
    """The text of such a cell, as a CSV reader gives it."""
    return cell.removeprefix("'")
