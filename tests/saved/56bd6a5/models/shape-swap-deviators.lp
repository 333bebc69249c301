% hdg-model/1 {"solver": "asp-shape", "stability": "swap", "moves": "feasible", "objective": {"objective": "deviators"}, "bounds": {"max_size": 2}, "constraints": [], "games": ["00deba801da59690"], "layout": "f34b0874e91056e7"}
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
#defined apart/0. #defined would_deviate/3.

% Pool P of shape K stands for up to M coalitions: all copies of the shape, or a single one.
pool(K,1,M)    :- shape(K,_,M), not apart.
pool(K,1..M,1) :- shape(K,_,M), apart.

% Guess, in unary: the pool has at least I coalitions, and at least J agents of class G.
{ copy(K,P,1..M) } :- pool(K,P,M).
:- copy(K,P,I), I > 1, not copy(K,P,I-1).
{ seat(K,P,G,J) : J = 1..H*M, J <= N } :- pool(K,P,M), stay(G,K,_), class(G,C,N), heads(K,C,H), copy(K,P,1).
:- seat(K,P,G,J), J > 1, not seat(K,P,G,J-1).

% Fill the coalitions.
:- pool(K,P,_), heads(K,C,_),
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

% Swaps: an agent deviates if it gains by the place of a partner who agrees to take its own. Facts:
%
%   replace(G,K,C,R).     G ranks K, with itself in the place of an agent of color C, at R
%
% The concept defines:
%
%   agrees(L,Q,D,K,C)     an agent of color D in pool Q of L would take the place of color C in K

#defined replace/4.

% A swap needs two coalitions, so two agents in one shape must be known to sit apart.
apart.
gains(G,K,L,D) :- stay(G,K,R), replace(G,L,D,O), O < R, not excused(G).

partner(K,C,L,D) :- agrees(L,_,D,K,C), K != L.
would_deviate(K,P,G) :- seat(K,P,G,1), class(G,C,_), gains(G,K,L,D), partner(K,C,L,D).
would_deviate(K,P,G) :- seat(K,P,G,1), class(G,C,_), gains(G,K,K,D), agrees(K,Q,D,K,C), Q != P.

% Swap stability: the partner gains too.

agrees(L,Q,D,K,C) :- seat(L,Q,G,1), class(G,D,_), stay(G,L,R), replace(G,K,C,O), O < R.

% The game.
% hedonic diversity game, swap stability, feasible moves
% class 0: color "r", agents {"a0": 3}
% class 1: color "b", agents {"a1": 4}
% class 2: color "g", agents {"a2": 2}
% Agents of a class are interchangeable in this model: of outcomes that differ only in which of them sits where,
% it may keep just one. Equal coalitions may be pooled, too. A rule about single agents that you add by hand can
% therefore make it unsatisfiable by mistake. Name the agents instead, in export --require 'together(a, b)', or in
% the terms of hdgmodel.encode, which gives a literal for each.
% shape 0: {"r": 1}
% shape 1: {"r": 1, "b": 1}
% shape 2: {"r": 1, "g": 1}
% shape 3: {"r": 2}
% shape 4: {"b": 1}
% shape 5: {"b": 1, "g": 1}
% shape 6: {"b": 2}
% shape 7: {"g": 1}
% shape 8: {"g": 2}
minimize.
min_size(1).
max_size(2).
max_coalitions(9).
max_nontrivial(4).
color(0,3).
color(1,4).
color(2,2).
class(0,0,3).
class(1,1,4).
class(2,2,2).
shape(0,1,3).
heads(0,0,1).
shape(1,2,3).
heads(1,0,1).
heads(1,1,1).
shape(2,2,2).
heads(2,0,1).
heads(2,2,1).
shape(3,2,1).
heads(3,0,2).
shape(4,1,4).
heads(4,1,1).
shape(5,2,2).
heads(5,1,1).
heads(5,2,1).
shape(6,2,2).
heads(6,1,2).
shape(7,1,2).
heads(7,2,1).
shape(8,2,1).
heads(8,2,2).
horizon(0,1).
stay(0,0,1).
stay(0,1,0).
stay(0,2,0).
stay(0,3,1).
replace(0,2,0,0).
replace(0,5,1,0).
replace(0,8,2,0).
replace(0,1,0,0).
replace(0,5,2,0).
replace(0,6,1,0).
horizon(1,1).
stay(1,1,0).
stay(1,4,1).
stay(1,5,0).
stay(1,6,1).
replace(1,2,0,0).
replace(1,5,1,0).
replace(1,8,2,0).
replace(1,1,1,0).
replace(1,2,2,0).
replace(1,3,0,0).
horizon(2,0).
stay(2,2,0).
stay(2,5,0).
stay(2,7,0).
stay(2,8,0).
model_id(203251808).
#show model_id/1.
