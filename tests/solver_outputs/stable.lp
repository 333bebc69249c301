% hdg-model/1 {"solver": "asp-shape", "stability": "nash", "moves": "any", "objective": {}, "bounds": {}, "constraints": [], "games": ["02d059ebb7e8b7c4"], "layout": "fb03d5fb8f1a5293"}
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

% Offers: an agent deviates if another coalition offers it a better rank. The concepts define:
%
%   offer(T,G,K,P,R)      each coalition of the pool offers G rank R by a deviation of type T; one rank at most
%   held(T,K,P,G)         G may not leave the pool by a deviation of type T

#defined held/4.

% At least one, or at least two, coalitions offer G a rank of R or better.
offers(T,G,R,1)   :- offer(T,G,_,_,R).
offers(T,G,R,2)   :- offer(T,G,K,P,R), copy(K,P,2).
offers(T,G,R,2)   :- offer(T,G,_,_,R), #count { K,P : offer(T,G,K,P,R) } >= 2.
offers(T,G,R,2)   :- offer(T,G,_,_,R), offers(T,G,R-1,1).
offers(T,G,R+1,N) :- offers(T,G,R,N), horizon(G,H), R+1 < H.

% One better offer is enough, unless it comes from the agent's own coalition.
own_offer(T,K,P,G) :- offer(T,G,K,P,O), stay(G,K,R), O < R.
would_deviate(K,P,G) :- seat(K,P,G,1), stay(G,K,R), offers(T,G,R-1,1), not own_offer(T,K,P,G),
                        not held(T,K,P,G), not excused(G).
would_deviate(K,P,G) :- seat(K,P,G,1), stay(G,K,R), offers(T,G,R-1,2), not held(T,K,P,G), not excused(G).

% Moves of one agent. Their type is (X,Y): under concept X, to a target of kind Y. Facts:
%
%   join(G,K,R).          G ranks K with one more agent of G's color at R
%   alone(G,R).           G ranks being alone at R
%
% The concepts and the kind of moves define:
%
%   moving(X)             concept X forbids such moves
%   closed(X,K,P,C)       under X, the pool turns away agents of color C
%   full(K)               nobody may join K
%   lone(K)               K is a target of its own kind, since it is one agent

#defined join/3. #defined closed/4. #defined full/1. #defined lone/1.

target(K,coalition) :- shape(K,_,_), not full(K), not lone(K).
target(K,lone)      :- lone(K), not full(K).
move(X,Y)           :- moving(X), target(_,Y).
move(X,alone)       :- moving(X).

offer((X,Y),G,K,P,R) :- moving(X), copy(K,P,1), target(K,Y), join(G,K,R), class(G,C,_), not closed(X,K,P,C).
would_deviate(K,P,G) :- moving(X), seat(K,P,G,1), stay(G,K,R), alone(G,A), A < R,
                        not held((X,alone),K,P,G), not excused(G).

% Nash stability: a move needs nobody's consent.

moving(nash).

% The game.
% hedonic diversity game, nash stability
% class 0: color "red", agents {"a": 1}
% class 1: color "red", agents {"b": 1}
% class 2: color "blue", agents {"c": 1, "d": 1}
% Agents of a class are interchangeable in this model: of outcomes that differ only in which of them sits where,
% it may keep just one. Equal coalitions may be pooled, too. A rule about single agents that you add by hand can
% therefore make it unsatisfiable by mistake. Name the agents instead, in export --require 'together(a, b)', or in
% the terms of hdgmodel.encode, which gives a literal for each.
% shape 0: {"blue": 1}
% shape 1: {"blue": 2}
% shape 2: {"red": 1}
% shape 3: {"red": 1, "blue": 1}
% shape 4: {"red": 1, "blue": 2}
% shape 5: {"red": 2}
% shape 6: {"red": 2, "blue": 1}
% shape 7: {"red": 2, "blue": 2}
min_size(1).
max_size(4).
max_coalitions(4).
max_nontrivial(2).
color(0,2).
color(1,2).
class(0,0,1).
class(1,0,1).
class(2,1,2).
shape(0,1,2).
heads(0,1,1).
shape(1,2,1).
heads(1,1,2).
shape(2,1,2).
heads(2,0,1).
shape(3,2,2).
heads(3,0,1).
heads(3,1,1).
shape(4,3,1).
heads(4,0,1).
heads(4,1,2).
shape(5,2,1).
heads(5,0,2).
shape(6,3,1).
heads(6,0,2).
heads(6,1,1).
shape(7,4,1).
heads(7,0,2).
heads(7,1,2).
alone(0,2).
horizon(0,2).
stay(0,2,2).
stay(0,3,3).
stay(0,4,0).
stay(0,5,2).
stay(0,6,1).
stay(0,7,3).
join(0,1,0).
join(0,3,1).
alone(1,2).
horizon(1,2).
stay(1,2,2).
stay(1,3,0).
stay(1,4,1).
stay(1,5,2).
stay(1,6,3).
stay(1,7,0).
join(1,0,0).
join(1,1,1).
join(1,4,0).
alone(2,3).
horizon(2,3).
stay(2,0,3).
stay(2,1,3).
stay(2,3,2).
stay(2,4,0).
stay(2,6,1).
stay(2,7,2).
join(2,2,2).
join(2,3,0).
join(2,5,1).
join(2,6,2).
model_id(23349866).
#show model_id/1.
