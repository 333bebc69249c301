% The named terms of an open model. Facts:
%
%   truth(T,L).           the truth value T is the literal L
%   whole(T,A,B).         the whole number T lies between A and B, and is the sum of the addends of term(T)

#defined truth/2. #defined whole/3.

holds(T)   :- truth(T,L), true(L).
value(T,V) :- whole(T,A,B), V = A..B, #sum { W,X,U : addend(term(T),X,W), unit(X,U) } = V.

#show holds/1.
#show value/2.
