"""The thin-wire method of moments. Importing this package or its `model` module does not load numba.

To use it:
    `model.WireModel` is the antenna, as plain data.
    `solver.solve` finds its currents at one frequency, as a `solution.Solution` with its impedance and pattern.
    `checks.check_solution` says why the answer may not be trusted. Searches leave it out, for it is slow.

A solve goes through these steps:
    `validation` refuses what cannot be solved.
    `mesh` and `basis` divide the wires and choose the unknowns.
    `matrix` finds the reactions between the unknowns in free space, `earth` adds the ground's, and `matrix` solves.
    `circuits` connects the sources, lines and networks.
    `radiation` gives the far field.
"""
