"""One module for each screen. Its `ROUTES` are its pages and its writes."""
