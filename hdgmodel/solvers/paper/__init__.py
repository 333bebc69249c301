"""The algorithms of Ganian, Hamm, Knop, Schierreich and Suchý, and of Boehmer and Elkind.

They share only the model with the encodings and the search, so that agreement between them means something.
"""
