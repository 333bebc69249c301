% hdg-model/1 {"solver": "asp-shape", "stability": "nash", "moves": "feasible", "objective": {}, "bounds": {"max_size": 4}, "constraints": [], "games": ["90c506e6fa3b005e"], "layout": "12e8c8004ec00160"}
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

% The game.
% hedonic diversity game, nash stability, feasible moves
% class 0: color "r", agents {"a0": 1}
% class 1: color "b", agents {"a1": 2}
% class 2: color "g", agents {"a2": 3}
% class 3: color "y", agents {"a3": 1}
% class 4: color "v", agents {"a4": 1}
% class 5: color "r", agents {"a5": 2}
% Agents of a class are interchangeable in this model: of outcomes that differ only in which of them sits where,
% it may keep just one. Equal coalitions may be pooled, too. A rule about single agents that you add by hand can
% therefore make it unsatisfiable by mistake. Name the agents instead, in export --require 'together(a, b)', or in
% the terms of hdgmodel.encode, which gives a literal for each.
% shape 0: {"v": 1}
% shape 1: {"y": 1}
% shape 2: {"y": 1, "v": 1}
% shape 3: {"g": 1}
% shape 4: {"g": 1, "v": 1}
% shape 5: {"g": 1, "y": 1}
% shape 6: {"g": 1, "y": 1, "v": 1}
% shape 7: {"g": 2}
% shape 8: {"g": 2, "v": 1}
% shape 9: {"g": 2, "y": 1}
% shape 10: {"g": 2, "y": 1, "v": 1}
% shape 11: {"g": 3}
% shape 12: {"g": 3, "v": 1}
% shape 13: {"g": 3, "y": 1}
% shape 14: {"b": 1}
% shape 15: {"b": 1, "v": 1}
% shape 16: {"b": 1, "y": 1}
% shape 17: {"b": 1, "y": 1, "v": 1}
% shape 18: {"b": 1, "g": 1}
% shape 19: {"b": 1, "g": 1, "v": 1}
% shape 20: {"b": 1, "g": 1, "y": 1}
% shape 21: {"b": 1, "g": 1, "y": 1, "v": 1}
% shape 22: {"b": 1, "g": 2}
% shape 23: {"b": 1, "g": 2, "v": 1}
% shape 24: {"b": 1, "g": 2, "y": 1}
% shape 25: {"b": 1, "g": 3}
% shape 26: {"b": 2}
% shape 27: {"b": 2, "v": 1}
% shape 28: {"b": 2, "y": 1}
% shape 29: {"b": 2, "y": 1, "v": 1}
% shape 30: {"b": 2, "g": 1}
% shape 31: {"b": 2, "g": 1, "v": 1}
% shape 32: {"b": 2, "g": 1, "y": 1}
% shape 33: {"b": 2, "g": 2}
% shape 34: {"r": 1}
% shape 35: {"r": 1, "v": 1}
% shape 36: {"r": 1, "y": 1}
% shape 37: {"r": 1, "y": 1, "v": 1}
% shape 38: {"r": 1, "g": 1}
% shape 39: {"r": 1, "g": 1, "v": 1}
% shape 40: {"r": 1, "g": 1, "y": 1}
% shape 41: {"r": 1, "g": 1, "y": 1, "v": 1}
% shape 42: {"r": 1, "g": 2}
% shape 43: {"r": 1, "g": 2, "v": 1}
% shape 44: {"r": 1, "g": 2, "y": 1}
% shape 45: {"r": 1, "g": 3}
% shape 46: {"r": 1, "b": 1}
% shape 47: {"r": 1, "b": 1, "v": 1}
% shape 48: {"r": 1, "b": 1, "y": 1}
% shape 49: {"r": 1, "b": 1, "y": 1, "v": 1}
% shape 50: {"r": 1, "b": 1, "g": 1}
% shape 51: {"r": 1, "b": 1, "g": 1, "v": 1}
% shape 52: {"r": 1, "b": 1, "g": 1, "y": 1}
% shape 53: {"r": 1, "b": 1, "g": 2}
% shape 54: {"r": 1, "b": 2}
% shape 55: {"r": 1, "b": 2, "v": 1}
% shape 56: {"r": 1, "b": 2, "y": 1}
% shape 57: {"r": 1, "b": 2, "g": 1}
% shape 58: {"r": 2}
% shape 59: {"r": 2, "v": 1}
% shape 60: {"r": 2, "y": 1}
% shape 61: {"r": 2, "y": 1, "v": 1}
% shape 62: {"r": 2, "g": 1}
% shape 63: {"r": 2, "g": 1, "v": 1}
% shape 64: {"r": 2, "g": 1, "y": 1}
% shape 65: {"r": 2, "g": 2}
% shape 66: {"r": 2, "b": 1}
% shape 67: {"r": 2, "b": 1, "v": 1}
% shape 68: {"r": 2, "b": 1, "y": 1}
% shape 69: {"r": 2, "b": 1, "g": 1}
% shape 70: {"r": 2, "b": 2}
% shape 71: {"r": 3}
% shape 72: {"r": 3, "v": 1}
% shape 73: {"r": 3, "y": 1}
% shape 74: {"r": 3, "g": 1}
% shape 75: {"r": 3, "b": 1}
min_size(1).
max_size(4).
max_coalitions(10).
max_nontrivial(5).
color(0,3).
color(1,2).
color(2,3).
color(3,1).
color(4,1).
class(0,0,1).
class(1,1,2).
class(2,2,3).
class(3,3,1).
class(4,4,1).
class(5,0,2).
shape(0,1,1).
heads(0,4,1).
shape(1,1,1).
heads(1,3,1).
shape(2,2,1).
heads(2,3,1).
heads(2,4,1).
shape(3,1,3).
heads(3,2,1).
shape(4,2,1).
heads(4,2,1).
heads(4,4,1).
shape(5,2,1).
heads(5,2,1).
heads(5,3,1).
shape(6,3,1).
heads(6,2,1).
heads(6,3,1).
heads(6,4,1).
shape(7,2,1).
heads(7,2,2).
shape(8,3,1).
heads(8,2,2).
heads(8,4,1).
shape(9,3,1).
heads(9,2,2).
heads(9,3,1).
shape(10,4,1).
heads(10,2,2).
heads(10,3,1).
heads(10,4,1).
shape(11,3,1).
heads(11,2,3).
shape(12,4,1).
heads(12,2,3).
heads(12,4,1).
shape(13,4,1).
heads(13,2,3).
heads(13,3,1).
shape(14,1,2).
heads(14,1,1).
shape(15,2,1).
heads(15,1,1).
heads(15,4,1).
shape(16,2,1).
heads(16,1,1).
heads(16,3,1).
shape(17,3,1).
heads(17,1,1).
heads(17,3,1).
heads(17,4,1).
shape(18,2,2).
heads(18,1,1).
heads(18,2,1).
shape(19,3,1).
heads(19,1,1).
heads(19,2,1).
heads(19,4,1).
shape(20,3,1).
heads(20,1,1).
heads(20,2,1).
heads(20,3,1).
shape(21,4,1).
heads(21,1,1).
heads(21,2,1).
heads(21,3,1).
heads(21,4,1).
shape(22,3,1).
heads(22,1,1).
heads(22,2,2).
shape(23,4,1).
heads(23,1,1).
heads(23,2,2).
heads(23,4,1).
shape(24,4,1).
heads(24,1,1).
heads(24,2,2).
heads(24,3,1).
shape(25,4,1).
heads(25,1,1).
heads(25,2,3).
shape(26,2,1).
heads(26,1,2).
shape(27,3,1).
heads(27,1,2).
heads(27,4,1).
shape(28,3,1).
heads(28,1,2).
heads(28,3,1).
shape(29,4,1).
heads(29,1,2).
heads(29,3,1).
heads(29,4,1).
shape(30,3,1).
heads(30,1,2).
heads(30,2,1).
shape(31,4,1).
heads(31,1,2).
heads(31,2,1).
heads(31,4,1).
shape(32,4,1).
heads(32,1,2).
heads(32,2,1).
heads(32,3,1).
shape(33,4,1).
heads(33,1,2).
heads(33,2,2).
shape(34,1,3).
heads(34,0,1).
shape(35,2,1).
heads(35,0,1).
heads(35,4,1).
shape(36,2,1).
heads(36,0,1).
heads(36,3,1).
shape(37,3,1).
heads(37,0,1).
heads(37,3,1).
heads(37,4,1).
shape(38,2,3).
heads(38,0,1).
heads(38,2,1).
shape(39,3,1).
heads(39,0,1).
heads(39,2,1).
heads(39,4,1).
shape(40,3,1).
heads(40,0,1).
heads(40,2,1).
heads(40,3,1).
shape(41,4,1).
heads(41,0,1).
heads(41,2,1).
heads(41,3,1).
heads(41,4,1).
shape(42,3,1).
heads(42,0,1).
heads(42,2,2).
shape(43,4,1).
heads(43,0,1).
heads(43,2,2).
heads(43,4,1).
shape(44,4,1).
heads(44,0,1).
heads(44,2,2).
heads(44,3,1).
shape(45,4,1).
heads(45,0,1).
heads(45,2,3).
shape(46,2,2).
heads(46,0,1).
heads(46,1,1).
shape(47,3,1).
heads(47,0,1).
heads(47,1,1).
heads(47,4,1).
shape(48,3,1).
heads(48,0,1).
heads(48,1,1).
heads(48,3,1).
shape(49,4,1).
heads(49,0,1).
heads(49,1,1).
heads(49,3,1).
heads(49,4,1).
shape(50,3,2).
heads(50,0,1).
heads(50,1,1).
heads(50,2,1).
shape(51,4,1).
heads(51,0,1).
heads(51,1,1).
heads(51,2,1).
heads(51,4,1).
shape(52,4,1).
heads(52,0,1).
heads(52,1,1).
heads(52,2,1).
heads(52,3,1).
shape(53,4,1).
heads(53,0,1).
heads(53,1,1).
heads(53,2,2).
shape(54,3,1).
heads(54,0,1).
heads(54,1,2).
shape(55,4,1).
heads(55,0,1).
heads(55,1,2).
heads(55,4,1).
shape(56,4,1).
heads(56,0,1).
heads(56,1,2).
heads(56,3,1).
shape(57,4,1).
heads(57,0,1).
heads(57,1,2).
heads(57,2,1).
shape(58,2,1).
heads(58,0,2).
shape(59,3,1).
heads(59,0,2).
heads(59,4,1).
shape(60,3,1).
heads(60,0,2).
heads(60,3,1).
shape(61,4,1).
heads(61,0,2).
heads(61,3,1).
heads(61,4,1).
shape(62,3,1).
heads(62,0,2).
heads(62,2,1).
shape(63,4,1).
heads(63,0,2).
heads(63,2,1).
heads(63,4,1).
shape(64,4,1).
heads(64,0,2).
heads(64,2,1).
heads(64,3,1).
shape(65,4,1).
heads(65,0,2).
heads(65,2,2).
shape(66,3,1).
heads(66,0,2).
heads(66,1,1).
shape(67,4,1).
heads(67,0,2).
heads(67,1,1).
heads(67,4,1).
shape(68,4,1).
heads(68,0,2).
heads(68,1,1).
heads(68,3,1).
shape(69,4,1).
heads(69,0,2).
heads(69,1,1).
heads(69,2,1).
shape(70,4,1).
heads(70,0,2).
heads(70,1,2).
shape(71,3,1).
heads(71,0,3).
shape(72,4,1).
heads(72,0,3).
heads(72,4,1).
shape(73,4,1).
heads(73,0,3).
heads(73,3,1).
shape(74,4,1).
heads(74,0,3).
heads(74,2,1).
shape(75,4,1).
heads(75,0,3).
heads(75,1,1).
alone(0,3).
horizon(0,3).
stay(0,34,3).
stay(0,35,2).
stay(0,36,1).
stay(0,37,4).
stay(0,38,0).
stay(0,39,4).
stay(0,40,4).
stay(0,41,4).
stay(0,42,4).
stay(0,43,4).
stay(0,44,4).
stay(0,45,4).
stay(0,46,4).
stay(0,47,4).
stay(0,48,4).
stay(0,49,4).
stay(0,50,4).
stay(0,51,4).
stay(0,52,4).
stay(0,53,4).
stay(0,54,4).
stay(0,55,4).
stay(0,56,4).
stay(0,57,4).
stay(0,58,3).
stay(0,59,4).
stay(0,60,4).
stay(0,61,4).
stay(0,62,4).
stay(0,63,4).
stay(0,64,4).
stay(0,65,0).
stay(0,66,4).
stay(0,67,4).
stay(0,68,4).
stay(0,69,4).
stay(0,70,4).
stay(0,71,3).
stay(0,72,4).
stay(0,73,4).
stay(0,74,4).
stay(0,75,4).
join(0,0,2).
join(0,1,1).
join(0,3,0).
join(0,42,0).
alone(1,1).
horizon(1,1).
stay(1,14,1).
stay(1,15,0).
stay(1,16,1).
stay(1,17,1).
stay(1,18,1).
stay(1,19,1).
stay(1,20,1).
stay(1,21,1).
stay(1,22,1).
stay(1,23,1).
stay(1,24,1).
stay(1,25,1).
stay(1,26,1).
stay(1,27,1).
stay(1,28,1).
stay(1,29,1).
stay(1,30,1).
stay(1,31,1).
stay(1,32,1).
stay(1,33,1).
stay(1,46,1).
stay(1,47,1).
stay(1,48,1).
stay(1,49,1).
stay(1,50,1).
stay(1,51,1).
stay(1,52,1).
stay(1,53,1).
stay(1,54,1).
stay(1,55,1).
stay(1,56,1).
stay(1,57,1).
stay(1,66,1).
stay(1,67,1).
stay(1,68,1).
stay(1,69,1).
stay(1,70,1).
stay(1,75,1).
join(1,0,0).
alone(2,1).
horizon(2,1).
stay(2,3,1).
stay(2,4,2).
stay(2,5,0).
stay(2,6,2).
stay(2,7,1).
stay(2,8,2).
stay(2,9,2).
stay(2,10,2).
stay(2,11,1).
stay(2,12,2).
stay(2,13,2).
stay(2,18,2).
stay(2,19,2).
stay(2,20,2).
stay(2,21,2).
stay(2,22,2).
stay(2,23,2).
stay(2,24,2).
stay(2,25,2).
stay(2,30,2).
stay(2,31,2).
stay(2,32,2).
stay(2,33,2).
stay(2,38,2).
stay(2,39,2).
stay(2,40,2).
stay(2,41,2).
stay(2,42,2).
stay(2,43,2).
stay(2,44,2).
stay(2,45,2).
stay(2,50,2).
stay(2,51,2).
stay(2,52,2).
stay(2,53,2).
stay(2,57,2).
stay(2,62,2).
stay(2,63,2).
stay(2,64,2).
stay(2,65,2).
stay(2,69,2).
stay(2,74,2).
join(2,1,0).
alone(3,2).
horizon(3,2).
stay(3,1,2).
stay(3,2,3).
stay(3,5,1).
stay(3,6,3).
stay(3,9,3).
stay(3,10,3).
stay(3,13,3).
stay(3,16,3).
stay(3,17,3).
stay(3,20,3).
stay(3,21,3).
stay(3,24,3).
stay(3,28,3).
stay(3,29,3).
stay(3,32,3).
stay(3,36,0).
stay(3,37,3).
stay(3,40,3).
stay(3,41,3).
stay(3,44,3).
stay(3,48,3).
stay(3,49,3).
stay(3,52,3).
stay(3,56,3).
stay(3,60,3).
stay(3,61,3).
stay(3,64,3).
stay(3,68,3).
stay(3,73,3).
join(3,3,1).
join(3,34,0).
alone(4,2).
horizon(4,2).
stay(4,0,2).
stay(4,2,3).
stay(4,4,3).
stay(4,6,3).
stay(4,8,3).
stay(4,10,3).
stay(4,12,3).
stay(4,15,1).
stay(4,17,3).
stay(4,19,3).
stay(4,21,3).
stay(4,23,3).
stay(4,27,3).
stay(4,29,3).
stay(4,31,3).
stay(4,35,0).
stay(4,37,3).
stay(4,39,3).
stay(4,41,3).
stay(4,43,3).
stay(4,47,3).
stay(4,49,3).
stay(4,51,3).
stay(4,55,3).
stay(4,59,3).
stay(4,61,3).
stay(4,63,3).
stay(4,67,3).
stay(4,72,3).
join(4,14,1).
join(4,34,0).
alone(5,2).
horizon(5,2).
stay(5,34,2).
stay(5,35,0).
stay(5,36,1).
stay(5,37,2).
stay(5,38,2).
stay(5,39,2).
stay(5,40,2).
stay(5,41,2).
stay(5,42,2).
stay(5,43,2).
stay(5,44,2).
stay(5,45,2).
stay(5,46,2).
stay(5,47,2).
stay(5,48,2).
stay(5,49,2).
stay(5,50,2).
stay(5,51,2).
stay(5,52,2).
stay(5,53,2).
stay(5,54,2).
stay(5,55,2).
stay(5,56,2).
stay(5,57,2).
stay(5,58,2).
stay(5,59,2).
stay(5,60,2).
stay(5,61,2).
stay(5,62,2).
stay(5,63,2).
stay(5,64,2).
stay(5,65,2).
stay(5,66,2).
stay(5,67,2).
stay(5,68,2).
stay(5,69,2).
stay(5,70,2).
stay(5,71,2).
stay(5,72,2).
stay(5,73,2).
stay(5,74,2).
stay(5,75,2).
join(5,0,0).
join(5,1,1).
model_id(115365384).
#show model_id/1.
