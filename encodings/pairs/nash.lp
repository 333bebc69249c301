% Nash stability: an agent who moves asks nobody.

concept(nash).
