% Permissible moves: the coalition that is joined or formed has a size within the bounds.

full(K) :- shape(K,S,_), max_size(S).
held((X,alone),K,P,G) :- concept(X), pool(K,P,_), stay(G,K,_), min_size(S), S > 1.
