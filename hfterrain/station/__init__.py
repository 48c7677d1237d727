"""The user's whole question as one checked, frozen value. Flags, the page's form and TOML are its spellings."""
