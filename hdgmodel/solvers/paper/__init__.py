"""The algorithms of Ganian, Hamm, Knop, Schierreich and Suchý, and our own methods for Boehmer and Elkind's results.

They share only the model with the encodings and the search, so that agreement between them means something.
"""
