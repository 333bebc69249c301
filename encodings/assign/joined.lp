% Under asks_joined(K), a coalition is closed to a color if one of its members would lose by it.

judges(G,S,J)  :- class(G,_,_), slot(S), color(J,_).
member(G,S)    :- sits(A,S), agent(A,G).
closed(K,S,J)  :- asks_joined(K), member(G,S), color(J,_), within(G,S,nobody,R), not within(G,S,J,R).
refuses(K,G,J) :- asks_joined(K), pair(G,J,R), alone(G,Q), R > Q.
