% hdg-model/1 {"solver": "asp-pairs", "stability": "individual", "moves": "any", "objective": {"objective": "total-cost"}, "bounds": {}, "constraints": [], "games": ["683fb43b3b271d92"], "layout": "5220aae7e428d039"}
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

% The numbers that costs and the user's expressions read. Number X is the count of the atoms unit(X,_).

unit(leads(A),A)       :- reads(leads(A)), leads(A).
unit(size(A),K)        :- reads(size(A)), with(A,K).
unit(with(A,K),K)      :- reads(with(A,K)), with(A,K).
unit(one_of(A,K,Z),K)  :- reads(one_of(A,K,Z)), with(A,K), size(A,Z).

% The user's expressions, as a circuit over the numbers of any formulation. A literal is a variable or minus one. Facts:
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

% The least cost of a stable outcome, in any formulation. A user's objective is a total cost too. Facts:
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
% the value of "total_cost" = -39/2 + 1/2 * objective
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
additive(0). worth(0,0,0). worth(0,1,3). worth(0,2,-1). worth(0,3,1). worth(0,4,-2).
additive(1). worth(1,0,4). worth(1,1,0). worth(1,2,3). worth(1,3,-8). worth(1,4,0).
additive(2). worth(2,0,1). worth(2,1,1). worth(2,2,0). worth(2,3,2). worth(2,4,-1).
additive(3). worth(3,0,0). worth(3,1,-2). worth(3,2,3). worth(3,3,0). worth(3,4,2).
additive(4). worth(4,0,-3). worth(4,1,0). worth(4,2,2). worth(4,3,1). worth(4,4,0).
charge(0,literal(1)).
charge(1,with(0,2)).
charge(2,with(0,4)).
charge(3,with(1,3)).
charge(4,with(2,4)).
charge(5,with(3,1)).
charge(6,with(4,0)).
charge(7,literal(-2)).
charge(8,literal(-3)).
charge(9,literal(-4)).
charge(10,literal(-5)).
charge(11,literal(-6)).
charge(12,literal(-7)).
charge(13,literal(-8)).
charge(14,literal(-9)).
charge(15,literal(-10)).
charge(16,literal(-11)).
charge(17,literal(-12)).
stage(1).
price(1,1,2).
price(1,2,4).
price(1,3,8).
price(1,4,2).
price(1,5,4).
price(1,6,6).
price(1,7,6).
price(1,8,2).
price(1,9,4).
price(1,10,3).
price(1,11,2).
price(1,12,2).
price(1,13,4).
price(1,14,6).
price(1,15,4).
price(1,16,4).
price(1,17,2).
variable(1).
clause(1,(1)).
variable(2).
threshold(2,1).
addend(2,with(0,1),1).
variable(3).
threshold(3,1).
addend(3,with(0,3),1).
variable(4).
threshold(4,1).
addend(4,with(1,0),1).
variable(5).
threshold(5,1).
addend(5,with(1,2),1).
variable(6).
threshold(6,1).
addend(6,with(2,0),1).
variable(7).
threshold(7,1).
addend(7,with(2,1),1).
variable(8).
threshold(8,1).
addend(8,with(2,3),1).
variable(9).
threshold(9,1).
addend(9,with(3,2),1).
variable(10).
threshold(10,1).
addend(10,with(3,4),1).
variable(11).
threshold(11,1).
addend(11,with(4,2),1).
variable(12).
threshold(12,1).
addend(12,with(4,3),1).
model_id(153272265).
#show model_id/1.
