"""The shape formulation counts the copies of each shape, and the seats that each class takes in them.

Start at `formulation.encode_shapes`. Throughout, `position` is a row's position in `Seats.rows`.
"""
