% The seat ladder: an offer forbids all worse seats. It serves where deviations are forbidden. The concepts define:
%
%   offering(T)           deviations of type T follow offers
%   offer(T,G,K,P,R)      each coalition of the pool offers G rank R by a deviation of type T; one rank at most
%   held(T,K,P,G)         G may not leave the pool by a deviation of type T

#defined held/4.

% An agent of G is free to leave the pool, where it has rank R.
judged(T,G)     :- not minimize, offering(T), class(G,_,_), not excused(G).
free(T,G,K,P,R) :- judged(T,G), seat(K,P,G,1), stay(G,K,R), not held(T,K,P,G).

% The ladder: a free agent of G sits at rank R or worse.
sits_down_to(T,G,R)   :- free(T,G,_,_,R).
sits_down_to(T,G,R-1) :- sits_down_to(T,G,R), R > 0.

% The same for free agents of G in two different pools.
several(G)           :- class(G,_,N), N > 1.
two_down_to(T,G,R)   :- several(G), free(T,G,_,_,R), sits_down_to(T,G,R+1).
two_down_to(T,G,R)   :- several(G), free(T,G,_,_,R), #count { K,P : free(T,G,K,P,R) } >= 2.
two_down_to(T,G,R-1) :- two_down_to(T,G,R), R > 0.

% Whoever sits worse than an offer sits in the pool that makes it, and that pool is a single coalition.
:- offer(T,G,K,P,R), sits_down_to(T,G,R+1), not free(T,G,K,P,S) : stay(G,K,S), R < S.
:- offer(T,G,K,P,R), sits_down_to(T,G,R+1), stay(G,K,S), R < S, copy(K,P,2).
:- offer(T,G,K,P,R), two_down_to(T,G,R+1), stay(G,K,S), R < S.

% The rest is implied. It lets propagation run both ways: from an offer to the seats that it rules out, and from an
% agent whose good seats are gone to the shapes that would tempt it.
:- offer(T,G,K,P,R), stay(G,K,S), R < S, sits_down_to(T,G,S+1).
:- class(G,_,1), free(T,G,_,_,R), sits_down_to(T,G,R+1).
:- judged(T,G), not held(T,_,_,G), not sits_down_to(T,G,0).

% With --heuristic=Domain, clingo settles all copies before any seat: among seats it would face pigeonhole arguments.
% It tries a shape as used first, since its offers then decide much.
#heuristic copy(K,P,1) : pool(K,P,_). [2,true]
#heuristic copy(K,P,2..M) : pool(K,P,M). [1,level]
