% A case: what is known of the outcomes before the search starts. Facts:
%
%   requirement(S).       an outcome uses a shape of the set S, so there is none if the set is empty
%   required(S,K).        the set S holds shape K
%   clash(K,L).           no stable outcome uses both shapes

#defined requirement/1. #defined required/2. #defined clash/2.

is_met(S) :- required(S,K), copy(K,1,1).
:- requirement(S), not is_met(S).
:- clash(K,L), copy(K,1,1), copy(L,1,1).
