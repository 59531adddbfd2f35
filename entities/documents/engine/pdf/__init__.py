"""Parses PDFs. Only a child process may import these modules: see `engine.pages`."""
