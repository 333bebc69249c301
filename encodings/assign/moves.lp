% Moves of one agent. Each concept K is a fact concept(K). The programs for consent may define:
%
%   closed(K,S,J)         slot S turns away agents of color J
%   refuses(K,G,J)        a lone agent of class G turns away agents of color J
%   held(K,G,S)           slot S does not let an agent of class G go

#defined refuses/3.

judges(G,S,C) :- class(G,C,_), slot(S).

% What the bounds leave of the moves. Under any moves, an empty slot stands for being alone.
always_alone  :- moves(any).
always_alone  :- moves(permissible), min_size(1).
may_be_alone  :- always_alone.
may_be_alone  :- moves(feasible), min_size(1), max_coalitions(N), #count { S,slot : sits(_,S); A,lone : lone(A) } < N.
closed(K,S,J) :- concept(K), color(J,_), not moves(any), size(S,0).
closed(K,S,J) :- concept(K), color(J,_), not moves(any), size(S,M), max_size(M).
held(K,G,S)   :- concept(K), class(G,_,_), moves(feasible), size(S,M), min_size(M).

% Joining a lone agent makes one more coalition of two or more, unless it breaks up a pair.
may_pair(A) :- agent(A,_), moves(any).
may_pair(A) :- agent(A,_), moves(permissible), max_size(M), M > 1.
may_pair(A) :- agent(A,_), moves(feasible), max_size(M), M > 1, size(_,0).
may_pair(A) :- sits(A,S), moves(feasible), size(S,2).

% A lone agent of color C takes a guest of color J. Company of one's own color is as good as being alone.
host(K,C,J)  :- concept(K), lone(A), agent(A,G), class(G,C,_), color(J,_), not refuses(K,G,J).
with(G,C,R)  :- pair(G,C,R).
with(G,C,R)  :- class(G,C,_), alone(G,R).

% Whoever may always be alone needs only the offers that are better.
tempting(G,0..Q-1) :- alone(G,Q).
tempting(G,0..N-1) :- ranks(G,N), not always_alone.

% Agent A could get rank R or better: alone, in another slot, or with an agent who is alone.
offered(K,A,R) :- concept(K), agent(A,G), alone(G,R), may_be_alone.
offered(K,A,R) :- concept(K), agent(A,G), class(G,C,_), tempting(G,R), within(G,S,C,R),
                  not sits(A,S), not closed(K,S,C).
offered(K,A,R) :- agent(A,G), class(G,J,_), tempting(G,R), with(G,C,R), host(K,C,J), may_pair(A).

would_deviate(A) :- offered(K,A,R), agent(A,G), sits(A,S), not within(G,S,nobody,R), not held(K,G,S).
would_deviate(A) :- offered(K,A,R), agent(A,G), lone(A), alone(G,Q), R < Q.
