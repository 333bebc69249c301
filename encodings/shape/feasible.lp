% Feasible moves are permissible, and keep the other bounds too.

% What is left behind is empty or large enough.
held((X,Y),K,P,G) :- move(X,Y), pool(K,P,_), stay(G,K,_), shape(K,S,_), min_size(S), S > 1.

% Leaving to be alone makes one more coalition.
no_more_coalitions    :- max_coalitions(N), #count { K,P,I : copy(K,P,I) } >= N.
held((X,alone),K,P,G) :- concept(X), pool(K,P,_), stay(G,K,_), no_more_coalitions.

% Joining a lone agent makes one more nontrivial coalition, unless it breaks up a pair.
lone(K)              :- shape(K,1,_).
no_more_nontrivial   :- max_nontrivial(N), #count { K,P,I : copy(K,P,I), shape(K,S,_), S > 1 } >= N.
held((X,lone),K,P,G) :- move(X,lone), pool(K,P,_), stay(G,K,_), shape(K,S,_), S != 2, no_more_nontrivial.
