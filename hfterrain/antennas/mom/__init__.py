"""The thin-wire method of moments. Importing this package or its `model` module does not load numba.

To use it:
    `model.WireModel` is the antenna, as plain data.
    `solver.solve` finds its currents at one frequency, as a `solution.Solution` with its impedance and pattern.
    `checks.check_solution` says why the answer may not be trusted. Searches leave it out, for it is slow.

A solve goes through these steps:
    `validation` refuses what cannot be solved.
    `mesh` and `basis` divide the wires and choose the unknowns. `structure` keeps them for the next solve.
    `coupling` and `pairs` fill the matrix for free space, and `materials` adds the wires' own impedance.
    `earth` adds the ground, by `smooth_earth` if the wires are well above it. Both use the table of `sommerfeld`.
    `linear` solves the equations, helped by `symmetry`, and `circuits` connects the sources, lines and networks.
    `radiation` gives the far field.
"""
