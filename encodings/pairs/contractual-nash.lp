% Contractual Nash stability: nobody who is left behind may lose.

concept(contractual_nash).
asks_left(contractual_nash).
