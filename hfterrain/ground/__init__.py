"""The land as an electrical thing: soil, its impedance, and the types that engines take."""
