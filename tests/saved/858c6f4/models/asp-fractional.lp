% hdg-model/1 {"solver": "asp-pairs", "stability": "individual", "moves": "any", "objective": {}, "bounds": {}, "constraints": [], "games": ["3afec80aedc8dd37"], "layout": "5220aae7e428d039"}
% Stable outcomes of a game that is given by values: the formulation by pairs.
%
% Each agent is a class of its own, and has that class's number. Facts:
%
%   minimize.             count the deviators instead of forbidding them
%   to_beat(N).           ... and find fewer than N
%   excused(A).           the deviations of agent A do not count
%   moves(M).             any, permissible or feasible
%   min_size(N).  max_size(N).  max_coalitions(N).  max_nontrivial(N).
%   class(A,C,1).         A is an agent
%   worth(A,K,V).         agent K is worth V to A; there is a value for every K, also for A itself
%   additive(A).          A's utility is the sum of the values in its coalition
%   fractional(A).        A's utility is their mean
%
% The concepts of stability, which follow this part, define:
%
%   would_deviate(A)      agent A gains in some deviation

#defined minimize/0. #defined excused/1. #defined to_beat/1. #defined additive/1. #defined fractional/1.

agent(A) :- class(A,_,_).

% Guess who shares a coalition. A partition has just one such guess, so there is no symmetry to break.
{ together(A,B) } :- agent(A), agent(B), A < B.
:- together(A,B), together(B,C), not together(A,C).
:- together(A,B), together(A,C), B < C, not together(B,C).
:- together(A,C), together(B,C), A < B, not together(A,B).

% K is a member of the coalition of A.
with(A,A) :- agent(A).
with(A,K) :- together(A,K).
with(A,K) :- together(K,A).

% Measure the coalitions. Each is counted by its first member, who leads it.
at_least(A,Z) :- agent(A), max_size(M), Z = 1..M, #count { K : with(A,K) } >= Z.
size(A,Z)     :- at_least(A,Z), not at_least(A,Z+1).
leads(A)      :- agent(A), not together(_,A).

% Keep the bounds.
:- agent(A), max_size(M), #count { K : with(A,K) } > M.
:- agent(A), min_size(M), not at_least(A,M).
:- max_coalitions(N), #count { A : leads(A) } > N.
:- max_nontrivial(N), #count { A : leads(A), at_least(A,2) } > N.

% Forbid deviations, or count the deviators.
deviates(A) :- would_deviate(A), not excused(A).
:- deviates(_), not minimize.
:- to_beat(N), #count { A : deviates(A) } >= N.
#minimize { 1,A : deviates(A), minimize }.

#show together/2.

% Where an additive agent A gains: by being alone, or by joining the coalition of B.

gains_alone(A) :- additive(A), #sum { V,K : with(A,K), worth(A,K,V), K != A } < 0.
gains(A,B)     :- additive(A), agent(B), B != A,
                  #sum {  V,K,there : with(B,K), worth(A,K,V), K != A;
                         -V,K,here  : with(A,K), worth(A,K,V), K != A } > 0.

% Where a fractional agent A gains: by being alone, or by joining the coalition of B.

% The marks of A are its own values. A mean is above T if the members' values, each less T, add up to more than 0.
mark(A,T)          :- fractional(A), worth(A,_,T).
surplus(A,K,T,V-T) :- mark(A,T), worth(A,K,V).
above(A,T)         :- mark(A,T), #sum { W,K : with(A,K), surplus(A,K,T,W) } > 0.
below(A,T)         :- mark(A,T), #sum { W,K : with(A,K), surplus(A,K,T,W) } < 0.

gains_alone(A) :- worth(A,A,T), below(A,T).

% A mean of at most M values and one of at most M+1 are equal, or differ by 1/S or more.
scale(M*(M+1)) :- max_size(M).

% Taking the lowest value off each keeps the order of the means, and leaves none below 0.
lowest(A,L)         :- fractional(A), L = #min { T : mark(A,T) }.
scaled(A,K,S*(V-L)) :- worth(A,K,V), lowest(A,L), scale(S).

% The level of A is its mean of the scaled values, rounded down. So a higher mean has a higher level.
% It is the sum of the powers of two D with digit(A,D), and the two constraints leave them no choice.
power(A,1)   :- fractional(A).
power(A,2*D) :- power(A,D), scaled(A,_,W), D <= W/2.
{ digit(A,D) } :- power(A,D).
:- fractional(A), size(A,Z), #sum { W,K : with(A,K), scaled(A,K,W); W,D,level : digit(A,D), W = -Z*D } < 0.
:- fractional(A), size(A,Z), #sum { W,K : with(A,K), scaled(A,K,W); W,D,level : digit(A,D), W = -Z*D } >= Z.

% Among the Z members of B's coalition, A would have a higher level.
gains(A,B) :- fractional(A), size(B,Z), not with(A,B), B != A,
              #sum { W,K : with(B,K), scaled(A,K,W), K != A;
                     W,own : scaled(A,A,W);
                     W,D,level : digit(A,D), W = -(Z+1)*D } >= Z+1.

% The rest is implied, and lets the solver see most gains before it knows any size: the move takes A past a mark.
gains(A,B) :- mark(A,T), not above(A,T), agent(B), not with(A,B), B != A,
              #sum { W,K : with(B,K), surplus(A,K,T,W), K != A; W,own : surplus(A,A,T,W) } > 0.
:- above(A,T), mark(A,U), U < T, not above(A,U).

% Moves of one agent. Each concept X says concept(X), and may define:
%
%   closed(X,B,A)         the coalition of B turns A away
%   held(X,A)             the coalition of A does not let it go

% A feasible move leaves enough agents behind.
held(X,A) :- concept(X), moves(feasible), min_size(M), M > 1, size(A,M).

% What the bounds leave of being alone.
may_be_alone :- moves(any).
may_be_alone :- moves(permissible), min_size(1).
may_be_alone :- moves(feasible), min_size(1), max_coalitions(N), #count { A : leads(A) } < N.

% A full coalition takes nobody in.
closed(X,B,A) :- concept(X), agent(A), not moves(any), max_size(M), size(B,M).

% Joining a lone agent makes one more coalition of two or more, unless it breaks up a pair.
no_more_nontrivial :- moves(feasible), max_nontrivial(N), #count { A : leads(A), at_least(A,2) } >= N.
closed(X,B,A)      :- concept(X), agent(A), no_more_nontrivial, size(B,1), not size(A,2).

would_deviate(A) :- concept(X), gains_alone(A), not held(X,A), may_be_alone.
would_deviate(A) :- concept(X), gains(A,B), not held(X,A), not closed(X,B,A).

% Under asks_joined(X), a coalition is closed to A if one of its members K would lose by it.

minds_joining(K,A) :- additive(K), worth(K,A,V), V < 0.
minds_joining(K,A) :- fractional(K), worth(K,A,V), above(K,V).
closed(X,B,A)      :- asks_joined(X), with(B,K), minds_joining(K,A), K != A.

% Individual stability: nobody in the coalition that is joined may lose.

concept(individual).
asks_joined(individual).

% The game.
% hedonic diversity game, individual stability
% class 0: color "ann", agents {"ann": 1}
% class 1: color "bob", agents {"bob": 1}
% class 2: color "cy", agents {"cy": 1}
% class 3: color "dee", agents {"dee": 1}
% class 4: color "eve", agents {"eve": 1}
% Agents of a class are interchangeable in this model: of outcomes that differ only in which of them sits where,
% it may keep just one. Equal coalitions may be pooled, too. A rule about single agents that you add by hand can
% therefore make it unsatisfiable by mistake. Name the agents instead, in export --require 'together(a, b)', or in
% the terms of hdgmodel.encode, which gives a literal for each.
% together(a,b): the agents of the classes a and b share a coalition
min_size(1).
max_size(5).
max_coalitions(5).
max_nontrivial(2).
color(0,1).
color(1,1).
color(2,1).
color(3,1).
color(4,1).
class(0,0,1).
class(1,1,1).
class(2,2,1).
class(3,3,1).
class(4,4,1).
moves(any).
fractional(0). worth(0,0,0). worth(0,1,3). worth(0,2,-1). worth(0,3,1). worth(0,4,-2).
fractional(1). worth(1,0,4). worth(1,1,0). worth(1,2,3). worth(1,3,-8). worth(1,4,0).
fractional(2). worth(2,0,1). worth(2,1,1). worth(2,2,0). worth(2,3,2). worth(2,4,-1).
fractional(3). worth(3,0,0). worth(3,1,-2). worth(3,2,3). worth(3,3,0). worth(3,4,2).
fractional(4). worth(4,0,-3). worth(4,1,0). worth(4,2,2). worth(4,3,1). worth(4,4,0).
model_id(10267182).
#show model_id/1.
