% The user's expressions, as a circuit over the numbers of any formulation. A literal is a variable or minus one. Facts:
%
%   variable(V).          V is true or false, and the facts below leave it no choice
%   clause(C,L).          one of the literals L of clause C is true
%   threshold(V,N).       V is true exactly when its addends come to N or more
%   addend(V,X,W).        one of them is W times the number X

#defined threshold/2. #defined addend/3.

{ true(V) } :- variable(V).
true(-V)    :- variable(V), not true(V).
:- clause(C,_), not true(L) : clause(C,L).

reads(X)           :- addend(_,X,_).
unit(literal(L),1) :- reads(literal(L)), true(L).
:- threshold(V,N), true(V),  #sum { W,X,U : addend(V,X,W), unit(X,U) } < N.
:- threshold(V,N), true(-V), #sum { W,X,U : addend(V,X,W), unit(X,U) } >= N.
