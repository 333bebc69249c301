% Contractual Nash stability: a move needs the consent of those who are left behind.

moving(contractual_nash). asks_left(contractual_nash).
