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

offering((X,Y))      :- moving(X), target(_,Y).
offer((X,Y),G,K,P,R) :- moving(X), copy(K,P,1), target(K,Y), join(G,K,R), class(G,C,_), not closed(X,K,P,C).
would_deviate(K,P,G) :- moving(X), seat(K,P,G,1), stay(G,K,R), alone(G,A), A < R,
                        not held((X,alone),K,P,G), not excused(G).
