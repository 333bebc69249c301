% Under asks_left(K), an agent is held if someone whom it would leave behind loses.

% The view (S,left(C)) is slot S after an agent of color C has left.
view(S,left(C))         :- slot(S), color(C,_).
size(S,left(C),Z-1)     :- size(S,Z), color(C,_), Z > 0.
heads(S,left(C),C,H-1)  :- heads(S,C,H), H > 0.
present(S,left(C),C)    :- heads(S,C,H), H > 1.
brings(T,left(C),-W)    :- brings(T,C,W), color(C,_).
judges(G,S,left(C))     :- class(G,_,_), view(S,left(C)).

% The leaver is not left behind, so its own class objects only through a second agent.
misses(G,S,C) :- sits(A,S), agent(A,G), worse(G,S,C).
worse(G,S,C)  :- color(C,_), within(G,S,nobody,R), not within(G,S,left(C),R).
held(K,G,S)   :- asks_left(K), class(G,C,_), misses(H,S,C), H != G.
held(K,G,S)   :- asks_left(K), class(G,C,_), misses(G,S,C), agent(A,G), agent(A+1,G), sits(A,S), sits(A+1,S).
