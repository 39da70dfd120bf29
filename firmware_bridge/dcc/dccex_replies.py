"""Cuts what DCC-EX says into replies, however the bytes arrive."""

_LONGEST = 2000  # a reply that goes on for longer is noise


class Replies:
    """A reply stands between < and >. A diagnostic stands between <* and *>, and may hold anything."""

    def __init__(self) -> None:
        self._rest = ""

    def feed(self, data: bytes) -> list[str]:
        """Gives each whole reply, without its brackets."""
        text, replies = self._rest + data.decode("latin-1"), []
        while (start := text.find("<")) >= 0:
            text = text[start:]
            is_diagnostic = text.startswith("<*")
            end = text.find("*>" if is_diagnostic else ">", 1 + is_diagnostic)
            again = text.find("\n<" if is_diagnostic else "<", 1)
            if again >= 0 and not 0 <= end < again:  # its end was lost, as when the station restarts
                text = text[again:]
            elif end >= 0:
                replies.append(text[1 : end + is_diagnostic])
                text = text[end + 1 + is_diagnostic :]
            else:
                break
        self._rest = text if start >= 0 and len(text) < _LONGEST else ""
        return replies
