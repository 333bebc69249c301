% Moves of one agent. Each concept X is a fact concept(X). The programs for consent may define:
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
