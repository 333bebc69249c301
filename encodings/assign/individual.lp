% Individual stability: a coalition is closed to a color if one of its members would lose by it.

judges(G,S,J) :- class(G,_,_), view(S,J).
member(G,S)   :- sits(A,S), agent(A,G).
closed(S,J)   :- member(G,S), color(J,_), within(G,S,nobody,R), not within(G,S,J,R).
host(C,J)     :- lone(A), agent(A,G), class(G,C,_), pair(G,J,R), alone(G,Q), R <= Q.
