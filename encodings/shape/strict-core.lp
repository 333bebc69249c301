% The strict core: an agent takes part unless it loses.

willing(B,G,J) :- wish(G,B,R), at_best(G,R,J).
