% Ladders over offers: who deviates, because another coalition offers it a better rank. They serve where deviators
% are counted, and read the same predicates as the seat ladder.

% At least one, or at least two, coalitions offer G a rank of R or better.
offers(T,G,R,1)   :- minimize, offer(T,G,_,_,R).
offers(T,G,R,2)   :- minimize, offer(T,G,K,P,R), copy(K,P,2).
offers(T,G,R,2)   :- minimize, offer(T,G,_,_,R), #count { K,P : offer(T,G,K,P,R) } >= 2.
offers(T,G,R,2)   :- minimize, offer(T,G,_,_,R), offers(T,G,R-1,1).
offers(T,G,R+1,N) :- offers(T,G,R,N), horizon(G,H), R+1 < H.

% One better offer is enough, unless it comes from the agent's own coalition.
own_offer(T,K,P,G) :- minimize, offer(T,G,K,P,O), stay(G,K,R), O < R.
would_deviate(K,P,G) :- seat(K,P,G,1), stay(G,K,R), offers(T,G,R-1,1), not own_offer(T,K,P,G),
                        not held(T,K,P,G), not excused(G).
would_deviate(K,P,G) :- seat(K,P,G,1), stay(G,K,R), offers(T,G,R-1,2), not held(T,K,P,G), not excused(G).
