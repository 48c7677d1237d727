"""NEC decks, in the dialects of NEC-2, NEC-4, NEC-5, 4nec2 and EZNEC. `deck.parse_nec` is the way in."""
