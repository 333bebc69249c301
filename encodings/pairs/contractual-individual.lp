% Contractual individual stability: nobody in either coalition may lose.

concept(contractual_individual).
asks_joined(contractual_individual).
asks_left(contractual_individual).
