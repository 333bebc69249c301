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
#defined would_deviate/1.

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
