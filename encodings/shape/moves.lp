% Moves of one agent. Facts:
%
%   join(G,K,R).          G ranks K with one more agent of G's color at R
%   alone(G,R).           G ranks being alone at R
%
% The concept may define:
%
%   closed(K,P,C)         the pool turns away agents of color C

#defined join/3. #defined closed/3.

offer(G,K,P,R) :- copy(K,P,1), join(G,K,R), class(G,C,_), not closed(K,P,C).

% At least one, or at least two, coalitions offer G a rank of R or better.
offers(G,R,1)   :- offer(G,_,_,R).
offers(G,R,2)   :- offer(G,K,P,R), copy(K,P,2).
offers(G,R,2)   :- join(G,_,R), #count { K,P : offer(G,K,P,R) } >= 2.
offers(G,R,2)   :- offer(G,_,_,R), offers(G,R-1,1).
offers(G,R+1,N) :- offers(G,R,N), alone(G,A), R+1 < A.

% An agent deviates to be alone, or to follow a better offer that does not come from its own coalition.
own_offer(K,P,G) :- offer(G,K,P,O), stay(G,K,R), O < R.
restless(K,P,G)  :- seat(K,P,G,1), stay(G,K,R), alone(G,A), A < R.
restless(K,P,G)  :- seat(K,P,G,1), stay(G,K,R), offers(G,R-1,1), not own_offer(K,P,G).
restless(K,P,G)  :- seat(K,P,G,1), stay(G,K,R), offers(G,R-1,2).
