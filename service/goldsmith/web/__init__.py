"""The browser's face of Goldsmith: a client of the service, like the terminal.

Every view is a page with an address, rendered here from one request. Every write is a POST that
the page's script sends, and that answers with where to go next. No state of a review is kept.
"""
