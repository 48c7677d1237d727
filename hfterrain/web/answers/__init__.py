"""What the server answers to each of the page's questions."""
