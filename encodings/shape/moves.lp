% Moves of one agent. Their type is (X,Y): under concept X, to a target of kind Y. Facts:
%
%   concept(X).           concept X forbids such moves
%   join(G,K,R).          G ranks K with one more agent of G's color at R
%   alone(G,R).           G ranks being alone at R
%
% Consent and the kind of moves define:
%
%   closed(X,K,P,C)       under X, the pool turns away agents of color C
%   full(K)               nobody may join K
%   lone(K)               K is a target of its own kind, since it is one agent

#defined join/3. #defined closed/4. #defined full/1. #defined lone/1.

target(K,coalition) :- shape(K,_,_), not full(K), not lone(K).
target(K,lone)      :- lone(K), not full(K).
move(X,Y)           :- concept(X), target(_,Y).
move(X,alone)       :- concept(X).

offering((X,Y))      :- concept(X), target(_,Y).
offer((X,Y),G,K,P,R) :- concept(X), copy(K,P,1), target(K,Y), join(G,K,R), class(G,C,_), not closed(X,K,P,C).
would_deviate(K,P,G) :- concept(X), seat(K,P,G,1), stay(G,K,R), alone(G,A), A < R,
                        not held((X,alone),K,P,G), not excused(G).
