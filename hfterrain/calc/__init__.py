"""Design aids for wire antennas: the classic closed forms, and checks of them by the method of moments."""
