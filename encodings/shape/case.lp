% A case: what is known of the outcomes before the search starts. Facts:
%
%   required(S,K).        an outcome uses one of the shapes K of the set S
%   clash(K,L).           no stable outcome uses both shapes

#defined required/2. #defined clash/2.

is_met(S) :- required(S,K), copy(K,1,1).
:- required(S,_), not is_met(S).
:- clash(K,L), copy(K,1,1), copy(L,1,1).
