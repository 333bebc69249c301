% The core: an agent takes part if it gains.

willing(B,G,J) :- wish(G,B,R), at_best(G,R+1,J).
