% Moves of one agent. The concept defines:
%
%   closed(S,J)           slot S turns away agents of color J
%   host(C,J)             an agent of color C is alone and lets one of color J join

#defined closed/2.

judges(G,S,C) :- class(G,C,_), slot(S).

% Agent A could get rank R or better: alone, in another slot, or with an agent who is alone.
offered(A,R) :- agent(A,G), alone(G,R).
offered(A,R) :- agent(A,G), class(G,C,_), alone(G,Q), R < Q, within(G,S,C,R), not sits(A,S), not closed(S,C).
offered(A,R) :- agent(A,G), class(G,J,_), alone(G,Q), R < Q, pair(G,C,R), host(C,J).

deviates(A) :- offered(A,R), agent(A,G), sits(A,S), not within(G,S,nobody,R).
deviates(A) :- offered(A,R), agent(A,G), lone(A), alone(G,Q), R < Q.
