% hdg-model/1 {"solver": "asp-shape", "stability": "individual", "moves": "any", "objective": {}, "bounds": {"max_nontrivial": 3}, "constraints": ["together(\"a0\", \"a1\")"], "games": ["bf3515e2f52edb24"], "layout": "6505bdce1f1270cc"}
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

% The numbers that costs and the user's expressions read. Number X is the count of the atoms unit(X,_).

unit(copies(K,P),I)   :- reads(copies(K,P)), copy(K,P,I).
unit(seats(K,P,G),J)  :- reads(seats(K,P,G)), seat(K,P,G,J).
unit(pays(G,K),(P,J)) :- reads(pays(G,K)), seat(K,P,G,J).

% The user's expressions, as a circuit over the numbers of either formulation. A literal is a variable or minus one. Facts:
%
%   variable(V).          V is true or false, and the facts below leave it no choice
%   clause(C,L).          one of the literals L of clause C is true
%   threshold(V,N).       V is true exactly when its addends come to N or more
%   addend(V,X,W).        one of them is W times the number X

#defined threshold/2. #defined addend/3.

{ true(V) } :- variable(V).
true(-V)    :- variable(V), not true(V).
:- clause(C,_), not true(L) : clause(C,L).

reads(X)           :- addend(_,X,_).
unit(literal(L),1) :- reads(literal(L)), true(L).
:- threshold(V,N), true(V),  #sum { W,X,U : addend(V,X,W), unit(X,U) } < N.
:- threshold(V,N), true(-V), #sum { W,X,U : addend(V,X,W), unit(X,U) } >= N.

% The game.
% hedonic diversity game, individual stability
% constraint: "together(\"a0\", \"a1\")"
% class 0: color "r", agents {"a0": 1}
% class 1: color "b", agents {"a1": 1}
% class 2: color "r", agents {"a2": 4}
% Agents of a class are interchangeable in this model: of outcomes that differ only in which of them sits where,
% it may keep just one. Equal coalitions may be pooled, too. A rule about single agents that you add by hand can
% therefore make it unsatisfiable by mistake. Name the agents instead, in export --require 'together(a, b)', or in
% the terms of hdgmodel.encode, which gives a literal for each.
% shape 0: {"b": 1}
% shape 1: {"r": 1}
% shape 2: {"r": 1, "b": 1}
% shape 3: {"r": 2}
% shape 4: {"r": 2, "b": 1}
% shape 5: {"r": 3}
% shape 6: {"r": 3, "b": 1}
% shape 7: {"r": 4}
% shape 8: {"r": 4, "b": 1}
% shape 9: {"r": 5}
% shape 10: {"r": 5, "b": 1}
min_size(1).
max_size(6).
max_coalitions(6).
max_nontrivial(3).
color(0,5).
color(1,1).
class(0,0,1).
class(1,1,1).
class(2,0,4).
apart.
shape(0,1,1).
heads(0,1,1).
shape(1,1,5).
heads(1,0,1).
shape(2,2,1).
heads(2,0,1).
heads(2,1,1).
shape(3,2,2).
heads(3,0,2).
shape(4,3,1).
heads(4,0,2).
heads(4,1,1).
shape(5,3,1).
heads(5,0,3).
shape(6,4,1).
heads(6,0,3).
heads(6,1,1).
shape(7,4,1).
heads(7,0,4).
shape(8,5,1).
heads(8,0,4).
heads(8,1,1).
shape(9,5,1).
heads(9,0,5).
shape(10,6,1).
heads(10,0,5).
heads(10,1,1).
alone(0,5).
horizon(0,5).
stay(0,1,5).
stay(0,2,0).
stay(0,3,5).
stay(0,4,1).
stay(0,5,5).
stay(0,6,2).
stay(0,7,5).
stay(0,8,3).
stay(0,9,5).
stay(0,10,4).
join(0,0,0).
join(0,2,1).
join(0,4,2).
join(0,6,3).
join(0,8,4).
alone(1,5).
horizon(1,5).
stay(1,0,5).
stay(1,2,0).
stay(1,4,1).
stay(1,6,2).
stay(1,8,3).
stay(1,10,4).
join(1,1,0).
join(1,3,1).
join(1,5,2).
join(1,7,3).
join(1,9,4).
alone(2,0).
horizon(2,0).
stay(2,1,0).
stay(2,2,5).
stay(2,3,0).
stay(2,4,4).
stay(2,5,0).
stay(2,6,3).
stay(2,7,0).
stay(2,8,2).
stay(2,9,0).
stay(2,10,1).
loses(0,2,0).
loses(1,2,0).
loses(0,4,0).
loses(1,4,0).
loses(0,6,0).
loses(1,6,0).
loses(0,8,0).
loses(1,8,0).
loses(2,1,1).
loses(2,3,1).
loses(2,5,1).
loses(2,7,1).
loses(2,9,1).
variable(1).
clause(1,(1)).
variable(2).
threshold(2,1).
addend(2,seats(1,1,0),1).
variable(3).
threshold(3,1).
addend(3,seats(1,2,0),1).
variable(4).
threshold(4,1).
addend(4,seats(1,3,0),1).
variable(5).
threshold(5,1).
addend(5,seats(1,4,0),1).
variable(6).
threshold(6,1).
addend(6,seats(1,5,0),1).
variable(7).
threshold(7,1).
addend(7,seats(2,1,0),1).
variable(8).
threshold(8,1).
addend(8,seats(2,1,1),1).
variable(9).
clause(2,(-9;-8)).
clause(3,(-9;7)).
clause(4,(9;8;-7)).
variable(10).
threshold(10,1).
addend(10,seats(3,1,0),1).
variable(11).
threshold(11,1).
addend(11,seats(3,2,0),1).
variable(12).
threshold(12,1).
addend(12,seats(4,1,0),1).
variable(13).
threshold(13,1).
addend(13,seats(4,1,1),1).
variable(14).
clause(5,(-14;-13)).
clause(6,(-14;12)).
clause(7,(14;13;-12)).
variable(15).
threshold(15,1).
addend(15,seats(5,1,0),1).
variable(16).
threshold(16,1).
addend(16,seats(6,1,0),1).
variable(17).
threshold(17,1).
addend(17,seats(6,1,1),1).
variable(18).
clause(8,(-18;16)).
clause(9,(-18;-17)).
clause(10,(18;-16;17)).
variable(19).
threshold(19,1).
addend(19,seats(7,1,0),1).
variable(20).
threshold(20,1).
addend(20,seats(8,1,0),1).
variable(21).
threshold(21,1).
addend(21,seats(8,1,1),1).
variable(22).
clause(11,(-22;-21)).
clause(12,(-22;20)).
clause(13,(22;21;-20)).
variable(23).
threshold(23,1).
addend(23,seats(9,1,0),1).
variable(24).
threshold(24,1).
addend(24,seats(10,1,0),1).
variable(25).
threshold(25,1).
addend(25,seats(10,1,1),1).
variable(26).
clause(14,(-26;24)).
clause(15,(-26;-25)).
clause(16,(26;-24;25)).
variable(27).
clause(17,(-27;-26)).
clause(18,(-27;-23)).
clause(19,(-27;-22)).
clause(20,(-27;-19)).
clause(21,(-27;-18)).
clause(22,(-27;-15)).
clause(23,(-27;-14)).
clause(24,(-27;-11)).
clause(25,(-27;-10)).
clause(26,(-27;-9)).
clause(27,(-27;-6)).
clause(28,(-27;-5)).
clause(29,(-27;-4)).
clause(30,(-27;-3)).
clause(31,(-27;-2)).
clause(32,(27;26;23;22;19;18;15;14;11;10;9;6;5;4;3;2)).
variable(28).
threshold(28,1).
addend(28,seats(0,1,1),1).
variable(29).
clause(33,(-29;8)).
clause(34,(-29;-7)).
clause(35,(29;-8;7)).
variable(30).
clause(36,(-30;-12)).
clause(37,(-30;13)).
clause(38,(30;12;-13)).
variable(31).
clause(39,(-31;-16)).
clause(40,(-31;17)).
clause(41,(31;16;-17)).
variable(32).
clause(42,(-32;-20)).
clause(43,(-32;21)).
clause(44,(32;20;-21)).
variable(33).
clause(45,(-33;-24)).
clause(46,(-33;25)).
clause(47,(33;24;-25)).
variable(34).
clause(48,(-34;-32)).
clause(49,(-34;-31)).
clause(50,(-34;-30)).
clause(51,(-34;-29)).
clause(52,(-34;-28)).
clause(53,(-34;-33)).
clause(54,(34;32;31;30;29;28;33)).
variable(35).
clause(55,(-35;34)).
clause(56,(-35;27)).
clause(57,(35;-34;-27)).
clause(58,(35)).
model_id(214559186).
#show model_id/1.
