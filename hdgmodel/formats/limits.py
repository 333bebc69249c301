"""The limits on input. Each is checked before the memory that it guards is spent."""

FILE_BYTES = 256 * 2**20
AGENTS = 10**15
ENTRIES = 2_000_000
COLORS = 100_000
COMPARISONS = 1_000_000
CONDITION_CHARACTERS = 32 * 2**20
NESTING = 60
DIGITS = 100
CONTAINERS = 12_000_000
"""Lists and mappings in one file. An empty one takes 3 bytes of text and 70 of memory."""
ALIASED_VALUES = 20_000_000
"""Values that YAML aliases add to a document."""
CHARACTERS_PER_VALUE = 16
"""A long text counts as many values, since every use of it costs time."""
