% Under asks_joined(X), a coalition is closed to A if one of its members K would lose by it.

minds_joining(K,A) :- additive(K), worth(K,A,V), V < 0.
minds_joining(K,A) :- fractional(K), worth(K,A,V), above(K,V).
closed(X,B,A)      :- asks_joined(X), with(B,K), minds_joining(K,A), K != A.
