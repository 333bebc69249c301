% Envy-freeness: a coalition offers the best of its places. Facts:
%
%   replace(G,K,C,R).     G ranks K, with itself in the place of an agent of color C, at R

#defined replace/4.

offering(envy).
best_place(G,K,R)   :- replace(G,K,_,R), R <= O : replace(G,K,_,O).
offer(envy,G,K,P,R) :- copy(K,P,1), best_place(G,K,R).
