% Nash stability: a move needs nobody's consent.

moving(nash).
