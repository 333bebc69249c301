% Consent to leave: an agent is held if someone whom it leaves behind would lose. Facts:
%
%   asks_left(X).         concept X needs this consent
%   misses(G,K,C).        G ranks K above K with one agent of color C fewer

#defined asks_left/1. #defined misses/3.

% A vote belongs to one coalition.
apart.
missed(K,P,C,N) :- asks_left(_), pool(K,P,_), heads(K,C,_), N = 1..2,
                   #count { G,J : seat(K,P,G,J), misses(G,K,C) } >= N.

% The leaver is not left behind. If it is among those who would miss its color, it takes a second.
held((X,Y),K,P,G) :- asks_left(X), move(X,Y), stay(G,K,_), class(G,C,_), missed(K,P,C,1), not misses(G,K,C).
held((X,Y),K,P,G) :- asks_left(X), move(X,Y), stay(G,K,_), class(G,C,_), missed(K,P,C,2), misses(G,K,C).
