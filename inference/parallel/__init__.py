"""Other processes: how terms travel to them, and how a search is spread over them."""
