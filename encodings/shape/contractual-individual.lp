% Contractual individual stability: a move needs the consent of both coalitions.

moving(contractual_individual). asks_joined(contractual_individual). asks_left(contractual_individual).
