% hdg-model/1 {"solver": "asp-shape", "stability": "individual", "moves": "feasible", "objective": {"objective": "total-cost"}, "bounds": {"max_size": 2}, "constraints": [], "games": ["6378d082c128f359"], "layout": "d9c5603275fe2a72"}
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

% Consent to join: a coalition is closed to a color if one of its members would lose by it. Facts:
%
%   loses(G,K,C).         G ranks K above K with one more agent of color C

#defined loses/3.

% A veto belongs to one coalition.
apart.
closed(X,K,P,C) :- asks_joined(X), seat(K,P,G,1), loses(G,K,C).

% Individual stability: a move needs the consent of the coalition that is joined.

moving(individual). asks_joined(individual).

% Permissible moves: the coalition that is joined or formed has a size within the bounds.

full(K) :- shape(K,S,_), max_size(S).
held((X,alone),K,P,G) :- moving(X), pool(K,P,_), stay(G,K,_), min_size(S), S > 1.

% Feasible moves are permissible, and keep the other bounds too.

% What is left behind is empty or large enough.
held((X,Y),K,P,G) :- move(X,Y), pool(K,P,_), stay(G,K,_), shape(K,S,_), min_size(S), S > 1.

% Leaving to be alone makes one more coalition.
no_more_coalitions    :- max_coalitions(N), #count { K,P,I : copy(K,P,I) } >= N.
held((X,alone),K,P,G) :- moving(X), pool(K,P,_), stay(G,K,_), no_more_coalitions.

% Joining a lone agent makes one more nontrivial coalition, unless it breaks up a pair.
lone(K)              :- shape(K,1,_).
no_more_nontrivial   :- max_nontrivial(N), #count { K,P,I : copy(K,P,I), shape(K,S,_), S > 1 } >= N.
held((X,lone),K,P,G) :- move(X,lone), pool(K,P,_), stay(G,K,_), shape(K,S,_), S != 2, no_more_nontrivial.

% The numbers that costs and the user's expressions read. Number X is the count of the atoms unit(X,_).

unit(copies(K,P),I)   :- reads(copies(K,P)), copy(K,P,I).
unit(seats(K,P,G),J)  :- reads(seats(K,P,G)), seat(K,P,G,J).
unit(pays(G,K),(P,J)) :- reads(pays(G,K)), seat(K,P,G,J).

% The least cost of a stable outcome, in either formulation. A user's objective is a total cost too. Facts:
%
%   charge(I,X).          charge I is paid once for each unit of the number X
%   to_beat(N).           find a value below N
%   cost_level(I,L).      for the worst cost: charge I has the Lth smallest cost, from 0
%   stage(T).             for the total cost: weights that pass 32 bits are taken in stages, leading bits first
%   price(T,I,W).         the weight of charge I in stage T
%   least(T,N).           the least sum of an earlier stage T
%   carry(T,W).           the weight in stage T of each unit by which stage T-1 passes its least sum
%   most_excess(N).       it does so by N at most

#defined charge/2. #defined most_excess/1.
#defined cost_level/2. #defined stage/1. #defined price/3. #defined least/2. #defined carry/2.

reads(X)  :- charge(_,X).
pays(I,U) :- charge(I,X), unit(X,U).

% The worst cost: one for each level that someone reaches.
paid_level(L)   :- cost_level(I,L), pays(I,_).
paid_level(L-1) :- paid_level(L), L > 1.
:- to_beat(N), paid_level(N).
#minimize { 1,L : paid_level(L) }.

% The total cost. The bits that a stage does not see add less than one unit for each payer.
{ excess(T,1..N) }     :- least(T,_), most_excess(N).
:- excess(T,J), J > 1, not excess(T,J-1).
adds(T,W,(I,X))        :- price(T,I,W), pays(I,X).
adds(T,W,carried(J))   :- carry(T,W), excess(T-1,J).
:- least(T,N), #sum { W,Y : adds(T,W,Y); -1,over(J) : excess(T,J) } > N.

last_stage(T) :- stage(T), not stage(T+1).
:- to_beat(N), last_stage(T), #sum { W,Y : adds(T,W,Y) } >= N.
#minimize { W,Y : adds(T,W,Y), last_stage(T) }.

% The game.
% hedonic diversity game, individual stability, feasible moves
% class 0: color "r", agents {"a0": 2}
% class 1: color "b", agents {"a1": 3}
% class 2: color "g", agents {"a2": 1}
% class 3: color "y", agents {"a3": 1}
% Agents of a class are interchangeable in this model: of outcomes that differ only in which of them sits where,
% it may keep just one. Equal coalitions may be pooled, too. A rule about single agents that you add by hand can
% therefore make it unsatisfiable by mistake. Name the agents instead, in export --require 'together(a, b)', or in
% the terms of hdgmodel.encode, which gives a literal for each.
% total cost = 10 + 1 * objective
% shape 0: {"r": 1}
% shape 1: {"r": 2}
% shape 2: {"b": 1}
% shape 3: {"b": 2}
% shape 4: {"g": 1}
% shape 5: {"y": 1}
min_size(1).
max_size(2).
max_coalitions(7).
max_nontrivial(3).
color(0,2).
color(1,3).
color(2,1).
color(3,1).
class(0,0,2).
class(1,1,3).
class(2,2,1).
class(3,3,1).
shape(0,1,2).
heads(0,0,1).
shape(1,2,1).
heads(1,0,2).
shape(2,1,3).
heads(2,1,1).
shape(3,2,1).
heads(3,1,2).
shape(4,1,1).
heads(4,2,1).
shape(5,1,1).
heads(5,3,1).
alone(0,0).
horizon(0,0).
stay(0,0,0).
stay(0,1,0).
join(0,4,-1).
alone(1,0).
horizon(1,0).
stay(1,2,0).
stay(1,3,0).
alone(2,0).
horizon(2,0).
stay(2,4,0).
alone(3,0).
horizon(3,0).
stay(3,5,0).
join(3,0,-1).
loses(2,4,0).
loses(0,0,3).
charge(0,pays(0,0)).
charge(1,pays(0,1)).
charge(2,pays(1,2)).
charge(3,pays(1,3)).
charge(4,pays(2,4)).
charge(5,pays(3,5)).
stage(1).
model_id(194528468).
#show model_id/1.
