% Under asks_left(X), A is held if a member K whom it would leave behind loses.

minds_leaving(K,A) :- additive(K), worth(K,A,V), V > 0.
minds_leaving(K,A) :- fractional(K), worth(K,A,V), below(K,V).
held(X,A)          :- asks_left(X), with(A,K), minds_leaving(K,A), K != A.
