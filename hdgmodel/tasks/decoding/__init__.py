"""Turns a solution of an exported model into a seating, by the file's map and the game. It uses no encoder."""
