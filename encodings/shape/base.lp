% Stable outcomes of a hedonic diversity game: the shape formulation.
%
% A shape is a vector of head counts. A class is all agents of one color and one preference.
% A smaller rank is better. Facts:
%
%   minimize.             count the deviators instead of forbidding them
%   to_beat(N).           ... and find fewer than N
%   excused(G).           the deviations of class G do not count
%   min_size(S).  max_size(S).  max_coalitions(N).  max_nontrivial(N).
%   color(C,N).           N agents have color C
%   class(G,C,N).         class G has N agents of color C
%   shape(K,S,M).         shape K has size S, within the bounds, and at most M copies can be filled
%   heads(K,C,H).         it holds H agents of color C
%   stay(G,K,R).          G ranks K at R
%   horizon(G,R).         G needs no comparisons in seats worse than R: it has none, or would rather be alone
%
% The concepts of stability, which follow this part, define:
%
%   apart                 it matters who shares a coalition with whom
%   would_deviate(K,P,G)  the agents of class G in pool P of shape K deviate, and are not excused

#defined minimize/0. #defined to_beat/1. #defined excused/1. #defined shape/3. #defined heads/3. #defined stay/3.
#defined apart/0. #defined would_deviate/3. #defined shares_seats/2.

% Pool P of shape K stands for up to M coalitions: all copies of the shape, or a single one.
pool(K,1,M)    :- shape(K,_,M), not apart.
pool(K,1..M,1) :- shape(K,_,M), apart.

% Guess, in unary: the pool has at least I coalitions, and at least J agents of class G.
{ copy(K,P,1..M) } :- pool(K,P,M).
:- copy(K,P,I), I > 1, not copy(K,P,I-1).
{ seat(K,P,G,J) : J = 1..H*M, J <= N } :- pool(K,P,M), stay(G,K,_), class(G,C,N), heads(K,C,H), copy(K,P,1).
:- seat(K,P,G,J), J > 1, not seat(K,P,G,J-1).

% Fill the coalitions, unless a column does.
:- pool(K,P,_), heads(K,C,_), not shares_seats(K,C),
   #sum { 1,G,J : seat(K,P,G,J), class(G,C,_); -H,I : copy(K,P,I), heads(K,C,H) } != 0.

% Seat everyone. The second constraint is implied, and spares the solver a pigeonhole argument.
:- class(G,_,N), #count { K,P,J : seat(K,P,G,J) } != N.
:- color(C,N), #sum { H,K,P,I : copy(K,P,I), heads(K,C,H) } != N.

% Keep the bounds.
:- max_coalitions(N), #count { K,P,I : copy(K,P,I) } > N.
:- max_nontrivial(N), #count { K,P,I : copy(K,P,I), shape(K,S,_), S > 1 } > N.

% Break symmetry: the pools of a shape are in falling lexicographic order of their seats.
ahead(K,P,G)   :- pool(K,P+1,_), seat(K,P,G,J), not seat(K,P+1,G,J).
:- seat(K,P+1,G,J), pool(K,P,_), not seat(K,P,G,J), not ahead(K,P,F) : stay(F,K,_), F < G.

% Forbid deviations, or count the deviators.
:- would_deviate(_,_,_), not minimize.
deviates(G,1)       :- minimize, would_deviate(_,_,G), class(G,_,1).
deviates(G,(K,P,J)) :- minimize, would_deviate(K,P,G), seat(K,P,G,J), class(G,_,N), N > 1.
:- to_beat(N), #count { G,X : deviates(G,X) } >= N.
#minimize { 1,G,X : deviates(G,X) }.

#show copy/3.
#show seat/4.
