"""Cuts what DCC-EX says into replies, however the bytes arrive."""

_LONGEST = 2000  # a reply that goes on for longer is noise


class Replies:
    """Finds the replies, which stand between < and >. A diagnostic stands between <* and *>, and may hold anything."""

    def __init__(self) -> None:
        self._rest = ""

    def feed(self, data: bytes) -> list[str]:
        """Gives each whole reply, without its brackets."""
        text = self._rest + data.decode("latin-1")
        replies = []
        while (start := text.find("<")) >= 0:
            text = text[start:]
            if text.startswith("<*"):
                opening, closing, next_opening = "<*", "*>", "\n<"
            else:
                opening, closing, next_opening = "<", ">", "<"
            end = text.find(closing, len(opening))
            again = text.find(next_opening, 1)
            if again >= 0 and not 0 <= end < again:  # its end was lost, as when the station restarts
                text = text[again:]
            elif end >= 0:
                after = end + len(closing)
                replies.append(text[1 : after - 1])
                text = text[after:]
            else:
                break
        self._rest = text if start >= 0 and len(text) < _LONGEST else ""
        return replies
