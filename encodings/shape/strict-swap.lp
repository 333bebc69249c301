% Strict swap stability: the partner does not lose.

agrees(L,Q,D,K,C) :- seat(L,Q,G,1), class(G,D,_), stay(G,L,R), replace(G,K,C,O), O <= R.
