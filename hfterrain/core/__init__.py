"""What every part needs: units, locations, bands, errors, reading text and saving files."""
