% No stability: nothing is a deviation, so every partition within the bounds will do.

#defined would_deviate/1.
