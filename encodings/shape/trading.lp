% Swaps: an agent deviates if it gains by the place of a partner who agrees to take its own. Facts:
%
%   replace(G,K,C,R).     G ranks K, with itself in the place of an agent of color C, at R
%   partner_gains(N).     a partner agrees if it gains N ranks or more: 1, or 0 under strict swap stability

#defined replace/4.

% A swap needs two coalitions, so two agents in one shape must be known to sit apart.
apart.
gains(G,K,L,D) :- stay(G,K,R), replace(G,L,D,O), O < R, not excused(G).

% An agent of color D in pool Q of L would take the place of color C in K.
agrees(L,Q,D,K,C) :- seat(L,Q,G,1), class(G,D,_), stay(G,L,R), replace(G,K,C,O), partner_gains(N), O+N <= R.

partner(K,C,L,D) :- agrees(L,_,D,K,C), K != L.
would_deviate(K,P,G) :- seat(K,P,G,1), class(G,C,_), gains(G,K,L,D), partner(K,C,L,D).
would_deviate(K,P,G) :- seat(K,P,G,1), class(G,C,_), gains(G,K,K,D), agrees(K,Q,D,K,C), Q != P.
